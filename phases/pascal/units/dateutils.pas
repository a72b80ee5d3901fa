{ The unit DateUtils: parts of dates, and the distances between them. }

function YearOf(moment: TDateTime): word;
var year, month, day: word;
begin
  DecodeDate(moment, year, month, day);
  Result := year
end;

function MonthOf(moment: TDateTime): word;
var year, month, day: word;
begin
  DecodeDate(moment, year, month, day);
  Result := month
end;

function DayOf(moment: TDateTime): word;
var year, month, day: word;
begin
  DecodeDate(moment, year, month, day);
  Result := day
end;

function HourOf(moment: TDateTime): word;
begin Result := _TimeOfDay(moment) div 3600000 end;

function MinuteOf(moment: TDateTime): word;
begin Result := _TimeOfDay(moment) div 60000 mod 60 end;

function SecondOf(moment: TDateTime): word;
begin Result := _TimeOfDay(moment) div 1000 mod 60 end;

function MilliSecondOf(moment: TDateTime): word;
begin Result := _TimeOfDay(moment) mod 1000 end;

function MilliSecondsBetween(one, other: TDateTime): int64;
begin Result := round(abs(one - other) * MSecsPerDay) end;

function SecondsBetween(one, other: TDateTime): int64;
begin Result := MilliSecondsBetween(one, other) div 1000 end;

function MinutesBetween(one, other: TDateTime): int64;
begin Result := MilliSecondsBetween(one, other) div 60000 end;

function HoursBetween(one, other: TDateTime): int64;
begin Result := MilliSecondsBetween(one, other) div 3600000 end;

function DaysBetween(one, other: TDateTime): int64;
begin Result := MilliSecondsBetween(one, other) div MSecsPerDay end;

function IncDay(moment: TDateTime; days: longint = 1): TDateTime;
begin Result := moment + days end;

function IncWeek(moment: TDateTime; weeks: longint = 1): TDateTime;
begin Result := moment + 7 * weeks end;

function Today: TDateTime;
begin Result := Date end;

function DaysInAYear(year: word): word;
begin Result := 365 + ord(IsLeapYear(year)) end;

function DaysInAMonth(year, month: word): word;
begin Result := MonthDays[IsLeapYear(year), month] end;

function DayOfTheWeek(moment: TDateTime): word;
begin Result := (DayOfWeek(moment) + 5) mod 7 + 1 end;

function DayOfTheYear(moment: TDateTime): word;
begin Result := trunc(moment) - trunc(EncodeDate(YearOf(moment), 1, 1)) + 1 end;

function IsValidDate(year, month, day: word): boolean;
var moment: TDateTime;
begin Result := TryEncodeDate(year, month, day, moment) end;
