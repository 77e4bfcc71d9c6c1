local function point(i) return { x = i % 100, y = i % 37, weight = 1.5 } end
local function moved(p, d) return { x = p.x + d, y = p.y - d, weight = p.weight } end
local function distance(p, q) return ((p.x - q.x) ^ 2 + (p.y - q.y) ^ 2) ^ 0.5 * p.weight end
local function total(n, sum)
  if n == 0 then return sum end
  return total(n - 1, sum + distance(point(n), moved(point(n + 7), 3)))
end
print(math.floor(total(400000, 0.0)))
