local function noise(seed, n)
  local t = {}
  for i = 1, n do t[i], seed = seed, (seed * 75 + 74) % 65537 end
  return t
end
local function merge(a, b)
  local t, i, j = {}, 1, 1
  for k = 1, #a + #b do
    if j > #b or i <= #a and a[i] <= b[j] then t[k], i = a[i], i + 1 else t[k], j = b[j], j + 1 end
  end
  return t
end
local function sort(t)
  local n = #t
  if n < 2 then return t end
  return merge(sort(table.move(t, 1, n // 2, 1, {})), sort(table.move(t, n // 2 + 1, n, 1, {})))
end
local sum = 0
for k = 1, 100 do sum = sum + sort(noise(k, 2000))[1001] end
print(sum)
