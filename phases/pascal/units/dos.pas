{ The clock of the unit Dos. }

procedure GetTime(var hour, minute, second, hundredths: word);
begin
  DecodeTime(Now, hour, minute, second, hundredths);
  hundredths := hundredths div 10
end;

procedure GetDate(var year, month, day, weekday: word);
var today: TDateTime;
begin
  today := Date;
  DecodeDate(today, year, month, day);
  weekday := DayOfWeek(today) - 1
end;
