local function key(a, b) return "k" .. string.char(48 + a) .. string.char(48 + b) end
local function paths(a, b, seen)
  if a == 0 or b == 0 then return 1 end
  local k = key(a, b)
  if not seen[k] then seen[k] = (paths(a - 1, b, seen) + paths(a, b - 1, seen)) % 1000003 end
  return seen[k]
end
local sum = 0
for _ = 1, 200 do sum = sum + paths(30, 30, {}) end
print(sum)
