local function digit(n) return string.char(48 + n) end
local function text(n)
  if n < 10 then return digit(n) end
  return text(n // 10) .. digit(n % 10)
end
local function value(s, i, n)
  if i == #s then return n end
  return value(s, i + 1, n * 10 + s:byte(i + 1) - 48)
end
local function rounds(k, sum)
  if k == 0 then return sum end
  return rounds(k - 1, (sum + value(text(k * 7), 0, 0)) % 1000003)
end
print(rounds(200000, 0))
