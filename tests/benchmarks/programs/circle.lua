local radius, inside = 6000, 0
for x = 1, radius do
  for y = 1, radius do
    if x * x + y * y <= radius * radius then inside = inside + 1 end
  end
end
print(inside)
