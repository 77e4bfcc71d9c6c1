local function sum(n)
  if n == 0 then return 0 end
  return (n + sum(n - 1)) % 1000003
end
local function ackermann(m, n)
  if m == 0 then return n + 1 end
  if n == 0 then return ackermann(m - 1, 1) end
  return ackermann(m - 1, ackermann(m, n - 1))
end
local function rounds(k, total)
  if k == 0 then return total end
  return rounds(k - 1, total + sum(5000))
end
print(rounds(1000, ackermann(3, 8)))
