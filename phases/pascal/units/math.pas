{ The names of Math that are not words of the machine. }

type Float = extended;
type TValueSign = -1..1;
type TValueRelationship = -1..1;

const MaxDouble = 1.7976931348623157e308;
const MinDouble = 2.2250738585072014e-308;
const MaxSingle = 3.402823466e38;
const MinSingle = 1.175494351e-38;
const NegativeValue = -1;
const ZeroValue = 0;
const PositiveValue = 1;
const LessThanValue = -1;
const EqualsValue = 0;
const GreaterThanValue = 1;

function Sum(const data: array of AnyReal): Float;
var x: AnyReal;
begin
  Result := 0;
  for x in data do Result := Result + x
end;

function SumInt(const data: array of AnyInteger): int64;
var n: AnyInteger;
begin
  Result := 0;
  for n in data do Result := Result + n
end;

function Mean(const data: array of AnyReal): Float;
begin Result := Sum(data) / length(data) end;

function Mean(const data: array of AnyInteger): Float;
begin Result := SumInt(data) / length(data) end;

function SumOfSquares(const data: array of AnyReal): Float;
var x: AnyReal;
begin
  Result := 0;
  for x in data do Result := Result + sqr(x)
end;

function Norm(const data: array of AnyReal): Float;
begin Result := sqrt(SumOfSquares(data)) end;

function TotalVariance(const data: array of AnyReal): Float;
var x: AnyReal; middle: Float;
begin
  middle := Mean(data);
  Result := 0;
  for x in data do Result := Result + sqr(x - middle)
end;

function Variance(const data: array of AnyReal): Float;
begin
  if length(data) = 1 then Result := 0 else Result := TotalVariance(data) / high(data)
end;

function PopnVariance(const data: array of AnyReal): Float;
begin Result := TotalVariance(data) / length(data) end;

function StdDev(const data: array of AnyReal): Float;
begin Result := sqrt(Variance(data)) end;

function PopnStdDev(const data: array of AnyReal): Float;
begin Result := sqrt(PopnVariance(data)) end;

procedure MeanAndStdDev(const data: array of AnyReal; var middle, deviation: Float);
begin
  middle := Mean(data);
  deviation := StdDev(data)
end;

function MinValue(const data: array of longint): longint;
begin Result := MinIntValue(data) end;

function MaxValue(const data: array of longint): longint;
begin Result := MaxIntValue(data) end;

function MinValue(const data: array of AnyReal): AnyReal;
var x: AnyReal;
begin
  Result := data[0];
  for x in data do if x < Result then Result := x
end;

function MaxValue(const data: array of AnyReal): AnyReal;
var x: AnyReal;
begin
  Result := data[0];
  for x in data do if x > Result then Result := x
end;

function MinIntValue(const data: array of longint): longint;
var n: longint;
begin
  Result := data[0];
  for n in data do Result := min(Result, n)
end;

function MaxIntValue(const data: array of longint): longint;
var n: longint;
begin
  Result := data[0];
  for n in data do Result := max(Result, n)
end;

function InRange(value, least, most: int64): boolean;
begin Result := (least <= value) and (value <= most) end;

function InRange(value, least, most: double): boolean;
begin Result := (least <= value) and (value <= most) end;

function EnsureRange(value, least, most: AnyInteger): AnyInteger;
begin Result := min(max(value, least), most) end;

function EnsureRange(value, least, most: double): double;
begin Result := min(max(value, least), most) end;

function IfThen(condition: boolean; yes: AnyInteger; no: AnyInteger = 0): AnyInteger;
begin if condition then Result := yes else Result := no end;

function IfThen(condition: boolean; yes: double; no: double = 0): double;
begin if condition then Result := yes else Result := no end;

{ How near two reals of a size must be, to be the same. }
function _Resolution(size: longint): double;
begin
  case size of
    4: Result := 1e-4;
    8: Result := 1e-12;
    else Result := 1e-16
  end
end;

function IsZero(x: AnyReal; epsilon: AnyReal = 0): boolean;
begin
  if epsilon = 0 then epsilon := _Resolution(sizeof(x));
  Result := abs(x) <= epsilon
end;

function SameValue(x, y: AnyReal; epsilon: AnyReal = 0): boolean;
begin
  if epsilon = 0 then epsilon := max(min(abs(x), abs(y)), 1) * _Resolution(sizeof(x));
  Result := abs(x - y) <= epsilon
end;

function CompareValue(x, y: int64): TValueRelationship;
begin Result := ord(x > y) - ord(x < y) end;

function CompareValue(x, y: double; epsilon: double = 0): TValueRelationship;
begin if abs(x - y) <= epsilon then Result := 0 else Result := sign(x - y) end;

{ No real of a run is infinite or undefined: making one is an error. }
function IsNan(x: double): boolean;
begin Result := x <> x end;

function IsInfinite(x: double): boolean;
begin Result := abs(x) > MaxDouble end;

procedure DivMod(dividend, divisor: longint; var quotient, remainder: longint);
begin
  quotient := dividend div divisor;
  remainder := dividend mod divisor
end;

procedure DivMod(dividend, divisor: dword; var quotient, remainder: dword);
begin
  quotient := dividend div divisor;
  remainder := dividend mod divisor
end;

procedure DivMod(dividend: longint; divisor: word; var quotient, remainder: word);
begin
  quotient := word(dividend div divisor);
  remainder := word(dividend mod divisor)
end;

procedure DivMod(dividend: longint; divisor: word; var quotient, remainder: smallint);
begin
  quotient := smallint(dividend div divisor);
  remainder := smallint(dividend mod divisor)
end;

function FMod(x, y: double): double;
begin Result := x - y * int(x / y) end;

function Floor64(x: Float): int64;
begin Result := trunc(x) - ord(frac(x) < 0) end;

function Ceil64(x: Float): int64;
begin Result := trunc(x) + ord(frac(x) > 0) end;

function SimpleRoundTo(x: double; digit: longint = -2): double;
var scale: double;
begin
  scale := IntPower(10, -digit);
  Result := int(x * scale + sign(x) / 2) / scale
end;

function Ldexp(x: Float; exponent: longint): Float;
begin Result := x * IntPower(2, exponent) end;

function LnXP1(x: Float): Float;
begin
  if 1 + x = 1 then Result := x else Result := ln(1 + x) * x / ((1 + x) - 1)
end;

procedure SinCos(angle: AnyReal; out sine, cosine: AnyReal);
begin
  sine := sin(angle);
  cosine := cos(angle)
end;

function Sec(x: Float): Float;
begin Result := 1 / cos(x) end;

function Secant(x: Float): Float;
begin Result := Sec(x) end;

function Csc(x: Float): Float;
begin Result := 1 / sin(x) end;

function Cosecant(x: Float): Float;
begin Result := Csc(x) end;

function ArcSinh(x: Float): Float;
begin Result := sign(x) * ln(abs(x) + hypot(x, 1)) end;

function ArcCosh(x: Float): Float;
begin Result := ln(x + sqrt((x - 1) * (x + 1))) end;

function ArcTanh(x: Float): Float;
begin Result := ln((1 + x) / (1 - x)) / 2 end;

function DegToGrad(x: Float): Float;
begin Result := x / 0.9 end;

function GradToDeg(x: Float): Float;
begin Result := x * 0.9 end;

function GradToRad(x: Float): Float;
begin Result := x * (pi / 200) end;

function RadToGrad(x: Float): Float;
begin Result := x * (200 / pi) end;

function RandomFrom(const data: array of AnyInteger): AnyInteger;
begin Result := data[random(longint(length(data)))] end;

{ Marsaglia's polar method. }
function RandG(middle, deviation: Float): Float;
var x, square: Float;
begin
  repeat
    x := 2 * random - 1;
    square := sqr(x) + sqr(2 * random - 1)
  until square < 1;
  Result := sqrt(-2 * ln(square) / square) * x * deviation + middle
end;
