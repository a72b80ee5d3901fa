{ The unit StrUtils. A routine whose name ends in `Text` ignores the case of ASCII letters. }

const StdWordDelims = [#0..' ', ',', '.', ';', '/', '\', ':', '''', '"', '`', '(', ')', '[', ']', '{', '}'];
const DigitChars = ['0'..'9'];

function ReverseString(const s: string): string;
var i: longint;
begin
  Result := s;
  for i := 1 to length(s) do Result[i] := s[length(s) + 1 - i]
end;

function AnsiReverseString(const s: string): string;
begin Result := ReverseString(s) end;

function DupeString(const s: string; count: longint): string;
var i: longint;
begin
  Result := '';
  for i := 1 to count do Result := Result + s
end;

function LeftStr(const s: string; count: int64): string;
begin Result := copy(s, 1, count) end;

function RightStr(const s: string; count: int64): string;
begin Result := copy(s, length(s) - min(count, length(s)) + 1, count) end;

function MidStr(const s: string; start, count: int64): string;
begin Result := copy(s, start, count) end;

function AnsiLeftStr(const s: string; count: int64): string;
begin Result := LeftStr(s, count) end;

function AnsiRightStr(const s: string; count: int64): string;
begin Result := RightStr(s, count) end;

function AnsiMidStr(const s: string; start, count: int64): string;
begin Result := copy(s, start, count) end;

function StuffString(const s: string; start, count: int64; const part: string): string;
begin Result := copy(s, 1, start - 1) + part + copy(s, start + count) end;

function IfThen(condition: boolean; const yes: string; const no: string = ''): string;
begin if condition then Result := yes else Result := no end;

function PosEx(const part, s: string; start: int64 = 1): int64;
begin Result := pos(part, s, start) end;

function RPosEx(const part, s: string; last: int64): int64;
begin
  if (part = '') or (last > length(s)) then exit(0);
  Result := max(last - length(part) + 1, 0);
  while (Result > 0) and (copy(s, Result, length(part)) <> part) do dec(Result)
end;

function RPos(const part, s: string): int64;
begin Result := RPosEx(part, s, length(s)) end;

function NPos(const part, s: string; n: longint): int64;
var i: longint;
begin
  Result := 0;
  for i := 1 to n do
  begin
    Result := pos(part, s, Result + 1);
    if Result = 0 then exit
  end
end;

function PosSetEx(const wanted: TSysCharSet; const s: string; start: longint): int64;
var i: longint;
begin
  for i := start to length(s) do if s[i] in wanted then exit(i);
  Result := 0
end;

function PosSet(const wanted: TSysCharSet; const s: string): int64;
begin Result := PosSetEx(wanted, s, 1) end;

function ContainsStr(const s, part: string): boolean;
begin Result := pos(part, s) > 0 end;

function ContainsText(const s, part: string): boolean;
begin Result := pos(UpperCase(part), UpperCase(s)) > 0 end;

function StartsStr(const part, s: string): boolean;
begin Result := LeftStr(s, length(part)) = part end;

function StartsText(const part, s: string): boolean;
begin Result := SameText(LeftStr(s, length(part)), part) end;

function EndsStr(const part, s: string): boolean;
begin Result := RightStr(s, length(part)) = part end;

function EndsText(const part, s: string): boolean;
begin Result := SameText(RightStr(s, length(part)), part) end;

function ReplaceStr(const s, old, new: string): string;
begin Result := StringReplace(s, old, new, [rfReplaceAll]) end;

function ReplaceText(const s, old, new: string): string;
begin Result := StringReplace(s, old, new, [rfReplaceAll, rfIgnoreCase]) end;

function IndexStr(const s: string; const values: array of string): longint;
var i: longint;
begin
  for i := 0 to high(values) do if values[i] = s then exit(i);
  Result := -1
end;

function IndexText(const s: string; const values: array of string): longint;
var i: longint;
begin
  for i := 0 to high(values) do if SameText(values[i], s) then exit(i);
  Result := -1
end;

function MatchStr(const s: string; const values: array of string): boolean;
begin Result := IndexStr(s, values) >= 0 end;

function MatchText(const s: string; const values: array of string): boolean;
begin Result := IndexText(s, values) >= 0 end;

function AnsiContainsStr(const s, part: string): boolean;
begin Result := ContainsStr(s, part) end;

function AnsiContainsText(const s, part: string): boolean;
begin Result := ContainsText(s, part) end;

function AnsiStartsStr(const part, s: string): boolean;
begin Result := StartsStr(part, s) end;

function AnsiStartsText(const part, s: string): boolean;
begin Result := StartsText(part, s) end;

function AnsiEndsStr(const part, s: string): boolean;
begin Result := EndsStr(part, s) end;

function AnsiEndsText(const part, s: string): boolean;
begin Result := EndsText(part, s) end;

function AnsiReplaceStr(const s, old, new: string): string;
begin Result := ReplaceStr(s, old, new) end;

function AnsiReplaceText(const s, old, new: string): string;
begin Result := ReplaceText(s, old, new) end;

function AnsiIndexStr(const s: string; const values: array of string): longint;
begin Result := IndexStr(s, values) end;

function AnsiIndexText(const s: string; const values: array of string): longint;
begin Result := IndexText(s, values) end;

function AnsiMatchStr(const s: string; const values: array of string): boolean;
begin Result := MatchStr(s, values) end;

function AnsiMatchText(const s: string; const values: array of string): boolean;
begin Result := MatchText(s, values) end;

function AddChar(c: char; const s: string; width: longint): string;
begin Result := StringOfChar(c, max(width - length(s), 0)) + s end;

function AddCharR(c: char; const s: string; width: longint): string;
begin Result := s + StringOfChar(c, max(width - length(s), 0)) end;

function PadLeft(const s: string; width: longint): string;
begin Result := AddChar(' ', s, width) end;

function PadRight(const s: string; width: longint): string;
begin Result := AddCharR(' ', s, width) end;

function PadCenter(const s: string; width: longint): string;
begin Result := PadRight(PadLeft(s, width div 2 - length(s) div 2 + length(s)), width) end;

function TrimLeftSet(const s: string; const unwanted: TSysCharSet): string;
var first: longint;
begin
  first := 1;
  while (first <= length(s)) and (s[first] in unwanted) do inc(first);
  Result := copy(s, first)
end;

function TrimRightSet(const s: string; const unwanted: TSysCharSet): string;
var last: longint;
begin
  last := length(s);
  while (last > 0) and (s[last] in unwanted) do dec(last);
  Result := copy(s, 1, last)
end;

function TrimSet(const s: string; const unwanted: TSysCharSet): string;
begin Result := TrimLeftSet(TrimRightSet(s, unwanted), unwanted) end;

function IsEmptyStr(const s: string; const blanks: TSysCharSet): boolean;
begin Result := TrimLeftSet(s, blanks) = '' end;

function DelChars(const s: string; c: char): string;
begin Result := ReplaceStr(s, c, '') end;

function DelSpace(const s: string): string;
begin Result := DelChars(s, ' ') end;

function DelSpace1(const s: string): string;
begin
  Result := s;
  while pos('  ', Result) > 0 do Result := ReplaceStr(Result, '  ', ' ')
end;

function Tab2Space(const s: string; count: byte): string;
begin Result := ReplaceStr(s, #9, Space(count)) end;

function _StartsWord(const s: string; i: longint; const delimiters: TSysCharSet): boolean;
begin Result := not (s[i] in delimiters) and ((i = 1) or (s[i - 1] in delimiters)) end;

function WordCount(const s: string; const delimiters: TSysCharSet): longint;
var i: longint;
begin
  Result := 0;
  for i := 1 to length(s) do inc(Result, ord(_StartsWord(s, i, delimiters)))
end;

function WordPosition(n: longint; const s: string; const delimiters: TSysCharSet): longint;
var i: longint;
begin
  for i := 1 to length(s) do
    if _StartsWord(s, i, delimiters) then
      if n = 1 then exit(i) else dec(n);
  Result := 0
end;

{ From `start` up to the next delimiter. }
function _Piece(const s: string; start: longint; const delimiters: TSysCharSet): string;
var past: longint;
begin
  past := PosSetEx(delimiters, s, start);
  if past = 0 then Result := copy(s, start) else Result := copy(s, start, past - start)
end;

function ExtractWord(n: longint; const s: string; const delimiters: TSysCharSet): string;
var start: longint;
begin
  start := WordPosition(n, s, delimiters);
  if start = 0 then Result := '' else Result := _Piece(s, start, delimiters)
end;

function ExtractDelimited(n: longint; const s: string; const delimiters: TSysCharSet): string;
var start, i: longint;
begin
  start := 1;
  for i := 2 to n do inc(start, length(_Piece(s, start, delimiters)) + 1);
  if n < 1 then Result := '' else Result := _Piece(s, start, delimiters)
end;

function IsWordPresent(const wanted, s: string; const delimiters: TSysCharSet): boolean;
var i: longint;
begin
  for i := 1 to length(s) do
    if _StartsWord(s, i, delimiters) and (_Piece(s, i, delimiters) = wanted) then exit(true);
  Result := false
end;

function AnsiProperCase(const s: string; const delimiters: TSysCharSet): string;
var i: longint;
begin
  Result := LowerCase(s);
  for i := 1 to length(s) do if _StartsWord(s, i, delimiters) then Result[i] := UpCase(s[i])
end;

function Copy2Symb(const s: string; symbol: char): string;
begin Result := _Piece(s, 1, [symbol]) end;

function Copy2SymbDel(var s: string; symbol: char): string;
begin
  Result := Copy2Symb(s, symbol);
  delete(s, 1, length(Result) + 1)
end;

function Copy2Space(const s: string): string;
begin Result := Copy2Symb(s, ' ') end;

function Copy2SpaceDel(var s: string): string;
begin Result := Copy2SymbDel(s, ' ') end;

function SplitString(const s, delimiter: string): TStringArray;
begin Result := s.Split([delimiter]) end;

function Numb2USA(const s: string): string;
var i: longint;
begin
  Result := s;
  for i := 1 to (length(s) - 1) div 3 do insert(',', Result, length(s) - 3 * i + 1)
end;

function IntToBin(value: int64; digits: longint): string;
begin Result := _InBase(qword(value), 1, digits) end;

function IntToBin(value, digits, group: longint): string;
var i: longint;
begin
  digits := min(digits, 32);
  Result := IntToBin(value, digits);
  if group > 0 then
    for i := 1 to (digits - 1) div group do insert(' ', Result, digits - group * i + 1)
end;

const _Digits = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ';

function Dec2Numb(n: longint; width, base: byte): string;
begin
  Result := '';
  repeat
    Result := _Digits[n mod base + 1] + Result;
    n := n div base
  until n = 0;
  Result := AddChar('0', Result, width)
end;

function Numb2Dec(const s: string; base: byte): longint;
var c: char;
begin
  Result := 0;
  for c in s do Result := Result * base + pos(UpCase(c), _Digits) - 1
end;

function Hex2Dec(const s: string): longint;
begin Result := StrToInt('$' + TrimLeftSet(s, ['$'])) end;

function IntToRoman(value: longint): string;
const
  worths: array[1..13] of longint = (1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1);
  signs = 'M CMD CDC XCL XLX IXV IVI ';
var i: longint;
begin
  Result := '';
  for i := 1 to 13 do
    while value >= worths[i] do
    begin
      Result := Result + Trim(copy(signs, 2 * i - 1, 2));
      dec(value, worths[i])
    end
end;
