local function steps(n, count)
  if n == 1 then return count end
  if n % 2 == 0 then return steps(n // 2, count + 1) end
  return steps(3 * n + 1, count + 1)
end
local function longest(n, best)
  if n == 0 then return best end
  return longest(n - 1, math.max(best, steps(n, 0)))
end
print(longest(70000, 0))
