local function vector(x, y)
  return {x = x, y = y}
end

local function add(a, b)
  return vector(a.x + b.x, a.y + b.y)
end

local sum = vector(0, 0)
for i = 1, 2000000 do
  sum = add(sum, vector(1, i // 1000))
end
print(sum.x + sum.y)
