-- Calls, tables, strings, closures, coroutines and errors.
local scale = tonumber(arg and arg[1]) or 10

local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end
print("fib", fib(19 + scale))

local function tree(d) if d == 0 then return {} end return { tree(d - 1), tree(d - 1) } end
local function count(t) if t[1] then return 1 + count(t[1]) + count(t[2]) end return 1 end
local nodes = 0
for _ = 1, scale * 2 do nodes = nodes + count(tree(12)) end
print("trees", nodes)

local seed, list = 1, {}
for i = 1, scale * 8000 do seed = (seed * 1103515245 + 12345) % 2147483648; list[i] = seed end
table.sort(list, function(a, b) return a > b end)
print("sort", list[1], list[#list])

local words, seen = {}, {}
for i = 1, scale * 8000 do words[i] = string.format("w%d_%x", i % 997, i % 61) end
local text = table.concat(words, " ")
for w in text:gmatch("%w+") do seen[w] = (seen[w] or 0) + 1 end
print("words", #text, seen.w5, (select(2, text:gsub("_%d", "-"))), #text:upper():reverse())

local Point = {}
Point.__index = Point
function Point.new(x, y) return setmetatable({ x = x, y = y }, Point) end
function Point:add(o) return Point.new(self.x + o.x, self.y + o.y * 0.5) end
local p, step = Point.new(0, 0), Point.new(1, 3)
for _ = 1, scale * 30000 do p = p:add(step) end
print("objects", p.x, p.y)

local sieve, primes = {}, 0
for i = 2, scale * 60000 do
  if not sieve[i] then primes = primes + 1; for j = i * 2, scale * 60000, i do sieve[j] = true end end
end
print("primes", primes)

local sum = 0
for i = 1, scale * 40000 do sum = sum + math.floor(math.sqrt(i)) + ("abc"):byte(i % 3 + 1) end
local generate = coroutine.wrap(function() for i = 1, scale * 1000 do coroutine.yield(i) end end)
for _ = 1, scale * 1000 do sum = sum + generate() end
for i = 1, scale * 500 do local _, e = pcall(error, { code = i }); sum = sum + e.code end
print("sum", sum, load("local a = ... return a * 2")(21))
