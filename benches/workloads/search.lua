local function find(t, x, low, high)
  if low >= high then return low end
  local middle = (low + high) // 2
  if t[middle + 1] < x then return find(t, x, middle + 1, high) end
  return find(t, x, low, middle)
end
local squares, sum = {}, 0
for i = 0, 999 do squares[#squares + 1] = i * i end
for k = 1, 300000 do sum = sum + find(squares, k * 3, 0, #squares) end
print(sum)
