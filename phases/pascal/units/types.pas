{ The unit Types: common arrays, and points. }

type TIntegerDynArray = array of longint;
type TInt64DynArray = array of int64;
type TCardinalDynArray = array of cardinal;
type TQWordDynArray = array of qword;
type TWordDynArray = array of word;
type TByteDynArray = array of byte;
type TBooleanDynArray = array of boolean;
type TDoubleDynArray = array of double;
type TSingleDynArray = array of single;
type TStringDynArray = array of ansistring;
type TPoint = record X, Y: longint end;
type TRect = record Left, Top, Right, Bottom: longint end;

function Point(x, y: longint): TPoint;
begin
  Result.X := x;
  Result.Y := y
end;
