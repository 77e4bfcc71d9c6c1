local moves = 0
local function hanoi(n, from, to, via)
  if n == 0 then return 0 end
  hanoi(n - 1, from, via, to)
  moves = moves + 1
  return hanoi(n - 1, via, to, from)
end
print(hanoi(23, 1, 2, 3) + moves)
