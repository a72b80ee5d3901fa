{ The names of SysUtils that are not words of the machine. }

type TFloatFormat = (ffGeneral, ffExponent, ffFixed, ffNumber);
type TReplaceFlag = (rfReplaceAll, rfIgnoreCase);
type TReplaceFlags = set of TReplaceFlag;
type TStringSplitOptions = (None, ExcludeEmpty);
type TSysCharSet = set of char;
type TStringArray = array of ansistring;
type TCharArray = array of char;
type TBytes = array of byte;
type TFileName = ansistring;
type TProcedure = procedure;

const EmptyStr = '';
const PathDelim = '/';

{ Strings }

function LeftStr(const s: string; count: int64): string;
begin Result := copy(s, 1, count) end;

function RightStr(const s: string; count: int64): string;
begin Result := copy(s, length(s) - min(count, length(s)) + 1, count) end;

function IfThen(condition: boolean; const yes: string; const no: string = ''): string;
begin if condition then Result := yes else Result := no end;

function AnsiUpperCase(const s: string): string;
begin Result := UpperCase(s) end;

function AnsiLowerCase(const s: string): string;
begin Result := LowerCase(s) end;

function AnsiPos(const part, s: string): int64;
begin Result := pos(part, s) end;

function AnsiQuotedStr(const s: string; quote: char): string;
begin Result := quote + StringReplace(s, quote, quote + quote, [rfReplaceAll]) + quote end;

function QuotedStr(const s: string): string;
begin Result := AnsiQuotedStr(s, '''') end;

function CompareStr(const s, t: string): longint;
var i: longint;
begin
  for i := 1 to min(length(s), length(t)) do
    if s[i] <> t[i] then exit(ord(s[i]) - ord(t[i]));
  Result := sign(length(s) - length(t))
end;

function CompareText(const s, t: string): longint;
begin Result := CompareStr(UpperCase(s), UpperCase(t)) end;

function AnsiCompareStr(const s, t: string): longint;
begin Result := CompareStr(s + #0, t + #0) end;

function AnsiCompareText(const s, t: string): longint;
begin Result := AnsiCompareStr(LowerCase(s), LowerCase(t)) end;

function SameStr(const s, t: string): boolean;
begin Result := s = t end;

function SameText(const s, t: string): boolean;
begin Result := UpperCase(s) = UpperCase(t) end;

function AnsiSameStr(const s, t: string): boolean;
begin Result := s = t end;

function AnsiSameText(const s, t: string): boolean;
begin Result := SameText(s, t) end;

function CharInSet(c: char; const members: TSysCharSet): boolean;
begin Result := c in members end;

function IsDelimiter(const delimiters, s: string; i: longint): boolean;
begin Result := (i > 0) and (i <= length(s)) and (pos(s[i], delimiters) > 0) end;

function LastDelimiter(const delimiters, s: string): longint;
begin
  Result := length(s);
  while (Result > 0) and not IsDelimiter(delimiters, s, Result) do dec(Result)
end;

procedure AppendStr(var s: string; const part: string);
begin s := s + part end;

{ Conversions. One that fails calls StrToInt, for its error. }

function BoolToStr(value: boolean; const yes, no: string): string;
begin Result := IfThen(value, yes, no) end;

function BoolToStr(value: boolean; inWords: boolean = false): string;
begin
  if inWords then Result := IfThen(value, 'True', 'False') else Result := IfThen(value, '-1', '0')
end;

function StrToBool(const s: string): boolean;
begin Result := SameText(s, 'true') or not SameText(s, 'false') and (StrToFloat(s) <> 0) end;

function UIntToStr(value: qword): string;
begin str(value, Result) end;

function TryStrToInt64(const s: string; out value: int64): boolean;
var fault: longint;
begin
  val(s, value, fault);
  Result := fault = 0
end;

function StrToInt64(const s: string): int64;
begin if not TryStrToInt64(s, Result) then Result := StrToInt(s) end;

function StrToInt64Def(const s: string; default: int64): int64;
begin if not TryStrToInt64(s, Result) then Result := default end;

function TryStrToQWord(const s: string; out value: qword): boolean;
var fault: longint;
begin
  val(s, value, fault);
  Result := fault = 0
end;

function StrToQWord(const s: string): qword;
begin if not TryStrToQWord(s, Result) then Result := StrToInt(s) end;

function TryStrToFloat(const s: string; out value: AnyReal): boolean;
var fault: longint;
begin
  val(Trim(s), value, fault);
  Result := fault = 0
end;

function StrToFloatDef(const s: string; default: extended): extended;
begin if not TryStrToFloat(s, Result) then Result := default end;

{ The digits of x, up to a decimal place, with no point and no leading zeros. }
function _DigitsOf(x: double; decimals: longint): string;
begin
  if decimals < 0 then x := x / IntPower(10, -decimals);
  if decimals > 18 then x := x * IntPower(10, decimals - 18);
  Result := Format('%.' + IntToStr(EnsureRange(decimals, 0, 18)) + 'f', [x]);
  Result := TrimLeftSet(DelChars(Result, '.'), ['0'])
end;

{ A pattern, with each character that stands for itself replaced by a blank. }
function _Unquoted(const pattern: string): string;
var quote: char; i: longint;
begin
  Result := pattern;
  quote := ' ';
  for i := 1 to length(pattern) do
    if quote <> ' ' then
      if pattern[i] = quote then quote := ' ' else Result[i] := ' '
    else if pattern[i] in ['"', ''''] then
      quote := pattern[i]
end;

{ One section of FormatFloat's pattern, for an x that is not negative. }
function _FormatSection(const pattern: string; x: double): string;
var
  marks, places, whole, fraction, power: string;
  point, mark, before, after, exponent, place, i: longint;
begin
  marks := UpperCase(_Unquoted(pattern));
  mark := max(pos('E+', marks), pos('E-', marks));
  if mark = 0 then mark := length(marks) + 1;
  places := '';
  for i := 1 to mark - 1 do if marks[i] in ['0', '#', '.'] then places := places + marks[i];
  point := pos('.', places + '.');
  before := point - 1;
  after := max(length(places) - point, 0);
  { The number's digits, before the point and after it. }
  exponent := 0;
  if (mark <= length(marks)) and (x <> 0) then
  begin
    exponent := StrToInt(copy(FloatToStrF(x, ffExponent, 15, 1), 18)) + 1 - before;
    if length(_DigitsOf(x, after - exponent)) > before + after then inc(exponent)
  end;
  whole := AddChar('0', _DigitsOf(x, after - exponent), after);
  fraction := AddCharR('0', TrimRightSet(RightStr(whole, after), ['0']), RPos('0', places) - point);
  if (x <> 0) and IsEmptyStr(whole, ['0']) then fraction := whole;
  whole := LeftStr(whole, length(whole) - after);
  if (mark <= length(marks)) and (x = 0) then whole := '0';
  if pos('0', places) > 0 then whole := AddChar('0', whole, point - pos('0', places));
  { Each goes to its place in the pattern. }
  Result := '';
  place := before;
  i := 1;
  while i <= length(marks) do
  begin
    if i = mark then
    begin
      power := _Piece(marks, i + 2, [#0..#255] - ['0']);
      Result := Result + pattern[i] + IfThen(exponent < 0, '-', IfThen(marks[i + 1] = '+', '+'));
      Result := Result + AddChar('0', IntToStr(abs(exponent)), length(power));
      inc(i, 1 + length(power))
    end
    else if marks[i] in ['0', '#', '.'] then
    begin
      { The first place also takes the digits that have none. }
      while (whole <> '') and (length(whole) >= place) do
      begin
        Result := Result + whole[1];
        delete(whole, 1, 1);
        if (whole <> '') and (length(whole) mod 3 = 0) and (pos(',', marks) > 0) then
          Result := Result + ','
      end;
      if marks[i] = '.' then Result := Result + IfThen(fraction <> '', '.')
      else
      begin
        if place <= 0 then Result := Result + copy(fraction, 1 - place, 1);
        dec(place)
      end
    end
    else if not (marks[i] in [',', '"', '''']) then
      Result := Result + pattern[i];
    inc(i)
  end
end;

{ The sections of a pattern are for positive numbers, negative ones and zero. }
function FormatFloat(const pattern: string; x: extended): string;
var sections: array[0..2] of string; marks: string; last, chosen, i: longint;
begin
  marks := _Unquoted(pattern);
  last := 0;
  for i := 1 to length(pattern) do
    if marks[i] = ';' then inc(last)
    else if last <= 2 then sections[last] := sections[last] + pattern[i];
  chosen := ord(x < 0) + 2 * ord(x = 0);
  if chosen > last then chosen := 0;
  if sections[chosen] = '' then exit(FloatToStr(x));
  Result := IfThen((x < 0) and (chosen = 0), '-') + _FormatSection(sections[chosen], abs(x))
end;

{ Files }

function ExtractFileName(const path: string): string;
begin Result := copy(path, LastDelimiter('/\', path) + 1) end;

function ExtractFilePath(const path: string): string;
begin Result := copy(path, 1, LastDelimiter('/\', path)) end;

function ExtractFileExt(const path: string): string;
var name: string;
begin
  name := ExtractFileName(path);
  Result := IfThen(RPos('.', name) > 1, copy(name, RPos('.', name)))
end;

function ChangeFileExt(const path, extension: string): string;
begin Result := LeftStr(path, length(path) - length(ExtractFileExt(path))) + extension end;

function DeleteFile(const path: string): boolean;
var f: text;
begin
  assign(f, path);
  {$I-} erase(f); {$I+}
  Result := IOResult = 0
end;

function RenameFile(const old, new: string): boolean;
var f: text;
begin
  assign(f, old);
  {$I-} rename(f, new); {$I+}
  Result := IOResult = 0
end;

{ Time. A TDateTime counts days from 30 December 1899, and the clock is on UTC. }

const HoursPerDay = 24;
const MinsPerDay = 1440;
const SecsPerDay = 86400;
const MSecsPerDay = 86400000;
const MSecsPerSec = 1000;
const UnixDateDelta = 25569;
const MonthDays: array[boolean, 1..12] of word = ((31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31), (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31));
var LongDayNames: array[1..7] of string = ('Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday');
var ShortDayNames: array[1..7] of string = ('Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat');
var LongMonthNames: array[1..12] of string = ('January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October', 'November', 'December');
var ShortMonthNames: array[1..12] of string = ('Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec');

function GetTickCount64: qword;
begin Result := trunc(_Clock * 1000) end;

function GetTickCount: dword;
begin Result := dword(GetTickCount64) end;

function Now: TDateTime;
begin Result := UnixDateDelta + _Time / SecsPerDay end;

function Date: TDateTime;
begin Result := int(Now) end;

function Time: TDateTime;
begin Result := frac(Now) end;

function IsLeapYear(year: word): boolean;
begin Result := (year mod 4 = 0) and ((year mod 100 <> 0) or (year mod 400 = 0)) end;

function _NewYear(year: longint): longint;
begin
  dec(year);
  Result := 365 * year + year div 4 - year div 100 + year div 400 - 693593
end;

function TryEncodeDate(year, month, day: word; out moment: TDateTime): boolean;
var earlier: longint;
begin
  Result := InRange(year, 1, 9999) and InRange(month, 1, 12)
    and InRange(day, 1, DaysInAMonth(year, month));
  if not Result then exit;
  moment := _NewYear(year) + day - 1;
  for earlier := 1 to month - 1 do moment := moment + DaysInAMonth(year, earlier)
end;

function EncodeDate(year, month, day: word): TDateTime;
begin
  if not TryEncodeDate(year, month, day, Result) then
  begin
    writeln(stderr, year, '-', month, '-', day, ' is not a date');
    RunError(217)
  end
end;

procedure DecodeDate(moment: TDateTime; out year, month, day: word);
begin
  year := (trunc(moment) - _NewYear(1)) div 366 + 1;
  while _NewYear(year + 1) <= trunc(moment) do inc(year);
  month := 1;
  day := trunc(moment) - _NewYear(year) + 1;
  while day > DaysInAMonth(year, month) do
  begin
    dec(day, DaysInAMonth(year, month));
    inc(month)
  end
end;

function DayOfWeek(moment: TDateTime): longint;
begin Result := (trunc(moment) mod 7 + 13) mod 7 + 1 end;

function EncodeTime(hour, minute, second, millisecond: word): TDateTime;
begin Result := (((hour * 60 + minute) * 60 + second) * 1000 + millisecond) / MSecsPerDay end;

{ In milliseconds. }
function _TimeOfDay(moment: TDateTime): longint;
begin Result := round(abs(frac(moment)) * MSecsPerDay) mod MSecsPerDay end;

procedure DecodeTime(moment: TDateTime; out hour, minute, second, millisecond: word);
begin
  hour := HourOf(moment);
  minute := MinuteOf(moment);
  second := SecondOf(moment);
  millisecond := MilliSecondOf(moment)
end;

{ What `count` of one letter stand for in FormatDateTime's pattern. }
function _DatePart(letter: char; count: longint; moment: TDateTime): string;
var number: longint;
begin
  Result := '';
  case letter of
    'y': exit(RightStr(AddChar('0', IntToStr(YearOf(moment)), 4), IfThen(count > 2, 4, 2)));
    'z': exit(AddChar('0', IntToStr(MilliSecondOf(moment)), IfThen(count > 1, 3, 1)));
    'm': begin number := MonthOf(moment); Result := LongMonthNames[number] end;
    'd': begin number := DayOf(moment); Result := LongDayNames[DayOfWeek(moment)] end;
    'h': number := HourOf(moment);
    'n': number := MinuteOf(moment);
    's': number := SecondOf(moment)
  end;
  if (count <= 2) or (Result = '') then Result := AddChar('0', IntToStr(number), min(count, 2))
  else if count = 3 then Result := LeftStr(Result, 3)
end;

function FormatDateTime(const pattern: string; moment: TDateTime): string;
var marks: string; letter, last: char; count, i: longint;
begin
  marks := LowerCase(_Unquoted(pattern));
  Result := '';
  last := ' ';
  i := 1;
  while i <= length(marks) do
  begin
    letter := marks[i];
    count := 1;
    if copy(marks, i, 5) = 'am/pm' then
    begin
      Result := Result + copy(pattern, i + 3 * (HourOf(moment) div 12), 2);
      count := 5
    end
    else if letter in ['y', 'm', 'd', 'h', 'n', 's', 'z'] then
    begin
      while copy(marks, i + count, 1) = letter do inc(count);
      if (letter = 'm') and (last = 'h') then letter := 'n';
      if (letter = 'h') and (pos('am/pm', marks) > 0) then
        Result := Result + AddChar('0', IntToStr((HourOf(moment) + 11) mod 12 + 1), count)
      else
        Result := Result + _DatePart(letter, count, moment);
      last := letter
    end
    else if letter = '/' then Result := Result + '-'
    else if not (letter in ['"', '''']) then Result := Result + pattern[i];
    inc(i, count)
  end
end;

function DateToStr(moment: TDateTime): string;
begin Result := FormatDateTime('d/m/yy', moment) end;

function TimeToStr(moment: TDateTime): string;
begin Result := FormatDateTime('hh:nn:ss', moment) end;

function DateTimeToStr(moment: TDateTime): string;
begin Result := DateToStr(moment) + IfThen(_TimeOfDay(moment) > 0, ' ' + TimeToStr(moment)) end;

{ Helpers: `s.Trim` calls `_Self_Trim(s)`. They count positions from 0. }

function _Self_Split(const s: string; const separators: array of string): TStringArray;
var separator: string; start, next, width, found: longint;
begin
  Result := nil;
  start := 1;
  repeat
    next := length(s) + 1;
    width := 0;
    for separator in separators do
    begin
      found := pos(separator, s, start);
      if (found > 0) and (found < next) then
      begin
        next := found;
        width := length(separator)
      end
    end;
    SetLength(Result, length(Result) + 1);
    Result[high(Result)] := copy(s, start, next - start);
    start := next + width
  until width = 0
end;

function _Self_Split(const s: string; const separators: array of char): TStringArray;
var strings: TStringArray; i: longint;
begin
  SetLength(strings, length(separators));
  for i := 0 to high(separators) do strings[i] := separators[i];
  Result := s.Split(strings)
end;

function _Self_Split(const s: string; const separators: array of AnyText; options: TStringSplitOptions): TStringArray;
var part: string;
begin
  Result := nil;
  for part in s.Split(separators) do
    if (part <> '') or (options = None) then insert(part, Result, length(Result))
end;

function _Self_Join(const s, separator: string; const parts: array of string): string;
var i: longint;
begin
  Result := '';
  for i := 0 to high(parts) do Result := Result + IfThen(i > 0, separator) + parts[i]
end;

function _Self_ToCharArray(const s: string): TCharArray;
var i: longint;
begin
  SetLength(Result, length(s));
  for i := 1 to length(s) do Result[i - 1] := s[i]
end;

function _CharSet(const chars: array of char): TSysCharSet;
var c: char;
begin
  Result := [];
  for c in chars do include(Result, c)
end;

function _Self_Length(const s: string): int64;
begin Result := length(s) end;

function _Self_IsEmpty(const s: string): boolean;
begin Result := s = '' end;

function _Self_Trim(const s: string): string;
begin Result := Trim(s) end;

function _Self_TrimLeft(const s: string): string;
begin Result := TrimLeft(s) end;

function _Self_TrimRight(const s: string): string;
begin Result := TrimRight(s) end;

function _Self_Trim(const s: string; const unwanted: array of char): string;
begin Result := TrimSet(s, _CharSet(unwanted)) end;

function _Self_TrimLeft(const s: string; const unwanted: array of char): string;
begin Result := TrimLeftSet(s, _CharSet(unwanted)) end;

function _Self_TrimRight(const s: string; const unwanted: array of char): string;
begin Result := TrimRightSet(s, _CharSet(unwanted)) end;

function _Self_ToUpper(const s: string): string;
begin Result := UpperCase(s) end;

function _Self_ToLower(const s: string): string;
begin Result := LowerCase(s) end;

function _Self_Contains(const s, part: string): boolean;
begin Result := pos(part, s) > 0 end;

function _Self_Equals(const s, part: string): boolean;
begin Result := s = part end;

function _Self_StartsWith(const s, part: string; anyCase: boolean = false): boolean;
begin Result := StartsStr(part, s) or anyCase and StartsText(part, s) end;

function _Self_EndsWith(const s, part: string; anyCase: boolean = false): boolean;
begin Result := EndsStr(part, s) or anyCase and EndsText(part, s) end;

function _Self_IndexOf(const s, part: string; start: int64 = 0): int64;
begin Result := pos(part, s, start + 1) - 1 end;

function _Self_LastIndexOf(const s, part: string): int64;
begin Result := RPos(part, s) - 1 end;

function _Self_CountChar(const s: string; c: char): int64;
begin Result := length(s) - length(DelChars(s, c)) end;

function _Self_Substring(const s: string; start: int64; count: int64 = MaxLongint): string;
begin Result := copy(s, start + 1, count) end;

function _Self_Remove(const s: string; start: int64; count: int64 = MaxLongint): string;
begin Result := StuffString(s, start + 1, count, '') end;

function _Self_Replace(const s, old, new: string; flags: TReplaceFlags = [rfReplaceAll]): string;
begin Result := StringReplace(s, old, new, flags) end;

function _Self_PadLeft(const s: string; width: longint; c: char = ' '): string;
begin Result := AddChar(c, s, width) end;

function _Self_PadRight(const s: string; width: longint; c: char = ' '): string;
begin Result := AddCharR(c, s, width) end;

function _Self_QuotedString(const s: string): string;
begin Result := QuotedStr(s) end;

function _Self_ToInteger(const s: string): longint;
begin Result := StrToInt(s) end;

function _Self_ToInt64(const s: string): int64;
begin Result := StrToInt64(s) end;

function _Self_ToDouble(const s: string): double;
begin Result := StrToFloat(s) end;

function _Self_ToString(n: int64): string;
begin Result := IntToStr(n) end;

function _Self_ToString(n: qword): string;
begin Result := IntToStr(n) end;

function _Self_ToString(x: double): string;
begin Result := FloatToStr(x) end;

function _Self_ToString(value: boolean): string;
begin Result := BoolToStr(value) end;
