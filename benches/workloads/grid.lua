local function matrix()
  local m = {}
  for i = 1, 12 do
    m[i] = {}
    for j = 1, 12 do m[i][j] = ((i - 1) * (j - 1) + 1) % 7 end
  end
  return m
end
local function dot(r, b, j, k)
  if k > 12 then return 0 end
  return r[k] * b[k][j] + dot(r, b, j, k + 1)
end
local function product(a, b)
  local m = {}
  for i, r in ipairs(a) do
    m[i] = {}
    for j = 1, 12 do m[i][j] = dot(r, b, j, 1) % 101 end
  end
  return m
end
local a, b = matrix(), matrix()
for _ = 1, 2000 do a = product(a, b) end
print(a[6][8])
