local function height(x) return 4.0 / (1.0 + x * x) end
local function area(x, step, n, sum)
  if n == 0 then return sum * step end
  return area(x + step, step, n - 1, sum + height(x))
end
print(math.floor(area(0.00000005, 0.0000001, 10000000, 0.0) * 1000000))
