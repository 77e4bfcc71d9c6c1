local function insert(tree, k)
  if tree == nil then return { key = k } end
  if k < tree.key then tree.left = insert(tree.left, k) else tree.right = insert(tree.right, k) end
  return tree
end
local function fill(tree, seed, n)
  if n == 0 then return tree end
  return fill(insert(tree, seed), (seed * 75 + 74) % 65537, n - 1)
end
local function size(tree)
  if tree == nil then return 0 end
  return 1 + size(tree.left) + size(tree.right)
end
print(size(fill(nil, 1, 130000)))
