{ The names of System that are not built into the checker. }

const MaxLongint = 2147483647;
const MaxSmallint = 32767;
const LineEnding = #10;
const sLineBreak = #10;
const DirectorySeparator = '/';
const PathSeparator = ':';

type ValReal = extended;
type RawByteString = ansistring;
type UTF8String = ansistring;
type TDateTime = double;
type TDate = double;
type TTime = double;

function _InBase(value: qword; bits, digits: longint): string;
begin
  Result := '';
  while length(Result) < digits do
  begin
    Result := '0123456789ABCDEF'[value and (1 shl bits - 1) + 1] + Result;
    value := value shr bits
  end
end;

function BinStr(value: longint; digits: byte): shortstring;
begin Result := _InBase(dword(value), 1, digits) end;

function BinStr(value: int64; digits: byte): shortstring;
begin Result := _InBase(qword(value), 1, digits) end;

function BinStr(value: qword; digits: byte): shortstring;
begin Result := _InBase(value, 1, digits) end;

function OctStr(value: longint; digits: byte): shortstring;
begin Result := _InBase(dword(value), 3, digits) end;

function OctStr(value: int64; digits: byte): shortstring;
begin Result := _InBase(qword(value), 3, digits) end;

function OctStr(value: qword; digits: byte): shortstring;
begin Result := _InBase(value, 3, digits) end;

function HexStr(value: longint; digits: byte): shortstring;
begin Result := _InBase(dword(value), 4, digits) end;

function HexStr(value: int64; digits: byte): shortstring;
begin Result := _InBase(qword(value), 4, digits) end;

function HexStr(value: qword; digits: byte): shortstring;
begin Result := _InBase(value, 4, digits) end;

function Space(count: byte): shortstring;
begin Result := StringOfChar(' ', count) end;

function Swap(value: word): word;
begin Result := word(value shl 8 or value shr 8) end;

function Swap(value: smallint): smallint;
begin Result := smallint(Swap(word(value))) end;

function Swap(value: dword): dword;
begin Result := RolDWord(value, 16) end;

function Swap(value: longint): longint;
begin Result := longint(RolDWord(dword(value), 16)) end;

function Swap(value: qword): qword;
begin Result := RolQWord(value, 32) end;

function Swap(value: int64): int64;
begin Result := int64(RolQWord(qword(value), 32)) end;

function PopCnt(value: qword): byte;
begin
  Result := 0;
  while value <> 0 do
  begin
    value := value and (value - 1);
    inc(Result)
  end
end;

{ The place of the highest bit that is set, or 255. }
function BsrQWord(value: qword): dword;
begin
  if value = 0 then exit(255);
  Result := 0;
  while value shr Result > 1 do inc(Result)
end;

function BsrDWord(value: dword): dword;
begin Result := BsrQWord(value) end;

function BsrWord(value: word): dword;
begin Result := BsrQWord(value) end;

function BsrByte(value: byte): byte;
begin Result := BsrQWord(value) end;

{ The place of the lowest bit that is set, or 255. }
function BsfQWord(value: qword): dword;
begin
  if value = 0 then exit(255);
  Result := BsrQWord(value xor (value - 1))
end;

function BsfDWord(value: dword): dword;
begin Result := BsfQWord(value) end;

function BsfWord(value: word): dword;
begin Result := BsfQWord(value) end;

function BsfByte(value: byte): byte;
begin Result := BsfQWord(value) end;

{ To the left, within `width` bits. What is left above them is for the caller to cut. }
function _Rotated(value: qword; distance, width: longint): qword;
begin
  distance := distance and (width - 1);
  Result := value shl distance or value shr ((width - distance) and 63)
end;

function RolByte(value: byte; distance: byte = 1): byte;
begin Result := byte(_Rotated(value, distance, 8)) end;

function RorByte(value: byte; distance: byte = 1): byte;
begin Result := byte(_Rotated(value, -distance, 8)) end;

function RolWord(value: word; distance: byte = 1): word;
begin Result := word(_Rotated(value, distance, 16)) end;

function RorWord(value: word; distance: byte = 1): word;
begin Result := word(_Rotated(value, -distance, 16)) end;

function RolDWord(value: dword; distance: byte = 1): dword;
begin Result := dword(_Rotated(value, distance, 32)) end;

function RorDWord(value: dword; distance: byte = 1): dword;
begin Result := dword(_Rotated(value, -distance, 32)) end;

function RolQWord(value: qword; distance: byte = 1): qword;
begin Result := _Rotated(value, distance, 64) end;

function RorQWord(value: qword; distance: byte = 1): qword;
begin Result := _Rotated(value, -distance, 64) end;

function SarInt64(value: int64; distance: byte = 1): int64;
begin
  if value < 0 then Result := not (not value shr distance) else Result := value shr distance
end;

function SarLongint(value: longint; distance: byte = 1): longint;
begin Result := SarInt64(value, distance and 31) end;

procedure RunError(number: word = 0);
begin
  writeln(stderr, 'Runtime error ', number);
  halt(number)
end;

procedure _Assert(holds: boolean; const message: string = 'Assertion failed');
begin
  if holds then exit;
  writeln(stderr, message);
  RunError(227)
end;
