local bank = { accounts = { ada = 500, bob = 300, cyd = 200, dan = 100 }, moves = 0, refused = 0 }
local function pay(from, to, sum)
  local accounts = bank.accounts
  if accounts[from] < sum then
    bank.refused = bank.refused + 1
    return false
  end
  accounts[from] = accounts[from] - sum
  accounts[to] = accounts[to] + sum
  bank.moves = bank.moves + 1
  return true
end
local function trade(names, n)
  if n == 0 then return bank.moves - bank.refused end
  pay(names[n % 4 + 1], names[n % 7 % 4 + 1], n % 90)
  return trade(names, n - 1)
end
print(trade({ "ada", "bob", "cyd", "dan" }, 2500000))
