local function next_seed(seed) return seed * 48271 % 2147483647 end
local function gcd(a, b)
  if b == 0 then return a end
  return gcd(b, a % b)
end
local function total(seed, n, sum)
  if n == 0 then return sum end
  return total(next_seed(seed), n - 1, sum + gcd(seed * 1000, 360360))
end
print(total(1, 1000000, 0) % 1000003)
