local function range(a, b) if a <= b then return { a, range(a + 1, b) } end end
local function map(list, f) return list and { f(list[1]), map(list[2], f) } end
local function keep(list, f)
  if not list then return nil elseif f(list[1]) then return { list[1], keep(list[2], f) } end
  return keep(list[2], f)
end
local function fold(list, f, sum)
  if not list then return sum end
  return fold(list[2], f, f(sum, list[1]))
end
local function rounds(k, total)
  if k == 0 then return total end
  local kept = keep(map(range(1, 1000), function(x) return x * k end), function(x) return x % 3 ~= 0 end)
  return rounds(k - 1, fold(kept, function(a, b) return (a + b) % 1000003 end, total))
end
print(rounds(2000, 0))
