local function prime(n, d)
  if d * d > n then return true elseif n % d == 0 then return false end
  return prime(n, d + 1)
end
local function count(n, found)
  if n < 2 then return found end
  return count(n - 1, prime(n, 2) and found + 1 or found)
end
print(count(400000, 0))
