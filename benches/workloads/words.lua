local function split(s, from)
  local at = s:find(" ", from, true)
  if not at then return { s:sub(from) } end
  return { s:sub(from, at - 1), split(s, at + 1) }
end
local function score(l, sum)
  if not l then return sum end
  return score(l[2], sum + (l[1] == "the" and 10 or #l[1]))
end
local function rounds(s, k, sum)
  if k == 0 then return sum end
  return rounds(s, k - 1, score(split(s, 1), sum))
end
print(rounds(("the quick brown fox jumps over the extraordinarily lazy dog "):rep(20), 6000, 0))
