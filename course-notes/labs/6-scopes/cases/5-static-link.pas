program links;

procedure outer(n: integer);
  procedure show;
  begin writeln(n) end;

  procedure inner(n: integer);
  begin
    if n > 11 then inner(n - 1);
    show
  end;
begin
  if n < 2 then outer(n + 1);
  inner(10 + n)
end;

begin
  outer(1)
end.
