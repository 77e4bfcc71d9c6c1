local function count(s, t)
  local at = s:find(t, 1, true)
  if not at then return 0 end
  return 1 + count(s:sub(at + #t), t)
end
local function palindrome(s)
  if #s < 2 then return true end
  return s:byte(1) == s:byte(-1) and palindrome(s:sub(2, -2))
end
local function rounds(k, sum)
  if k == 0 then return sum end
  return rounds(k - 1, sum + count("she sells sea shells by the sea shore, and the shells she sells are surely seashells", "sh")
    + (palindrome("amanaplanacanalpanama") and 1 or 0))
end
print(rounds(80000, 0))
