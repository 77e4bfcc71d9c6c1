local function tree(depth)
  if depth == 0 then return "x" end
  if depth % 3 == 0 then return { "*", tree(depth - 1), depth } end
  return { depth % 3 == 1 and "+" or "-", tree(depth - 1), tree(math.floor(depth / 2)) }
end
local function apply(op, a, b)
  if op == "+" then return a + b elseif op == "-" then return a - b end
  return math.fmod(a * b, 1009)
end
local function eval(e, env)
  if type(e) == "number" then return e elseif type(e) == "string" then return env[e] end
  return apply(e[1], eval(e[2], env), eval(e[3], env))
end
local function rounds(e, k, sum)
  if k == 0 then return sum end
  return rounds(e, k - 1, sum + eval(e, { x = k % 50 }))
end
print(rounds(tree(20), 15000, 0))
