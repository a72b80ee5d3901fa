// The grammar of Mova, with its translation to RPN.

%start prohrama
%expect 0

%epp "Ім'я" "a name"
%epp "Ціле" "a number"
%epp "Дійсне" "a number"
%epp "Відношення" "a comparison"

%%

prohrama
    : "Програма" "Ім'я" "Змінні" oholoshennya "КрапкаЗКомою"
      "Початок" operatory "КрапкаЗКомою" "Кінець" { $4 $7 }
    ;

oholoshennya: hrupa | oholoshennya "КрапкаЗКомою" hrupa ;
hrupa: imena "Двокрапка" "Тип" { declare($1, $3) } ;
imena: "Ім'я" | imena "Кома" "Ім'я" ;

operatory: operator | operatory "КрапкаЗКомою" operator ;
operator: prysvoyennya | vvedennya | vyvedennya | rozhaluzhennya | povtorennya | tsykl | perekhid | poznachenyj ;

prysvoyennya: "Ім'я" "Присвоєння" vyraz { $1 $3 = } ;
vvedennya: "Читати" "ЛіваДужка" imena "ПраваДужка" { $3[ $ read ] } ;
vyvedennya: "Писати" "ЛіваДужка" imena "ПраваДужка" { $3[ $ write ] } ;
rozhaluzhennya: "Якщо" vyraz "То" operatory "КрапкаЗКомою" "Все" { $2 @kinets_ JF $4 @kinets_: } ;
povtorennya
    : "Повторювати" operatory "КрапкаЗКомою" "Доки" porivnyannya
      { @pochatok: $2 $5 @kinets_ JF @pochatok Jump @kinets_: }
    ;
tsykl
    : "Для" "Ім'я" "Присвоєння" suma "До" suma "Виконати" operatory "КрапкаЗКомою" "Все"
      { $2 $4 = #mezha $6 = @pochatok: $2 #mezha <= @kinets_ JF $8 $2 $2 1 + = @pochatok Jump @kinets_: }
    ;
perekhid: "Йти" "До" "Ім'я" { @$3 Jump } ;
poznachenyj: "Ім'я" "Двокрапка" operator { @$1: $3 } ;

vyraz: porivnyannya | suma ;
porivnyannya: suma "Відношення" suma { $1 $3 $2 } ;
suma: dodanok | suma znak dodanok { $1 $3 $2 } ;
dodanok: stepin_ | dodanok diya stepin_ { $1 $3 $2 } ;
stepin_: mnozhnyk | mnozhnyk "Степінь" stepin_ { $1 $3 $2 } ;
mnozhnyk: operand | znak operand { $2 u$1 } ;
operand: "Ім'я" | stala | "ЛіваДужка" suma "ПраваДужка" ;

znak: "Плюс" | "Мінус" ;
diya: "Зірочка" | "Риска" ;
stala: "Ціле" | "Дійсне" | "Логічне" ;
