program hiding;
var x: integer;

procedure bump;
begin x := x + 1 end;

procedure work(x: integer);
begin bump; x := x * 2; writeln(x) end;

begin
  x := 1;
  work(10); writeln(x);
  work(x); writeln(x)
end.
