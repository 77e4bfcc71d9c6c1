local function adder(k) return function(x) return x + k end end
local function scaler(k, m) return function(x) return x * k % m end end
local function compose(f, g) return function(x) return g(f(x)) end end
local function times(f, n, x)
  if n == 0 then return x end
  return times(f, n - 1, f(x))
end
local function rounds(k, x)
  if k == 0 then return x end
  return rounds(k - 1, times(compose(adder(k), scaler(3, 10007)), 3, x))
end
print(rounds(600000, 1))
