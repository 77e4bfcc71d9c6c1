local function escape(cr, ci, zr, zi, n)
  if n == 100 or zr * zr + zi * zi > 4.0 then return n end
  return escape(cr, ci, zr * zr - zi * zi + cr, 2.0 * zr * zi + ci, n + 1)
end
local function row(x, y, sum)
  if x == 500 then return sum end
  return row(x + 1, y, sum + escape(x / 200 - 2, y / 200 - 1, 0.0, 0.0, 0))
end
local function rows(y, sum)
  if y == 400 then return sum end
  return rows(y + 1, row(0, y, sum))
end
print(rows(0, 0))
