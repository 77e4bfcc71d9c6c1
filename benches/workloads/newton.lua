local abs, log, exp = math.abs, math.log, math.exp
local function root(a, x)
  local next = (x + a / x) / 2
  if abs(next - x) < 1e-9 then return next end
  return root(a, next)
end
local function total(n, sum)
  if n == 0 then return sum end
  return total(n - 1, sum + root(n, 1.0) + log(n) * exp(-n / 100000))
end
print(math.floor(total(250000, 0)))
