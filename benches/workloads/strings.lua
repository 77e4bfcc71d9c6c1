local function flip(s, i, out)
  if i == #s then return out end
  return flip(s, i + 1, s:sub(i + 1, i + 1) .. out)
end
local function vowels(s, i)
  if i >= #s then return 0 end
  return ((s:byte(i + 1) == 97 or s:byte(i + 1) == 101) and 1 or 0) + vowels(s, i + 1)
end
local function rounds(k, total)
  if k == 0 then return total end
  return rounds(k - 1, total + vowels(flip("a tale of three cells" .. string.char(97 + k % 26), 0, ""), 0))
end
print(rounds(100000, 0))
