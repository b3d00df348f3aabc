// Calls, objects, arrays, strings, regular expressions, closures and exceptions.
function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
print("fib", fib(28));

class Point {
  constructor(x, y) { this.x = x; this.y = y; }
  add(o) { return new Point(this.x + o.x, this.y + o.y / 2); }
}
let p = new Point(0, 0);
for (let i = 0, step = new Point(1, 3); i < 200000; i++) p = p.add(step);
print("objects", p.x, p.y);

let seed = 1;
const list = Array.from({ length: 60000 }, () => seed = (seed * 48271) % 2147483647);
list.sort((a, b) => a - b);
print("sort", list[0], list.filter(n => n % 3 == 0).map(n => n >> 8).reduce((a, b) => a ^ b));

const seen = new Map(), text = list.map(n => "w" + (n % 997).toString(16)).join(" ");
for (const word of text.match(/\w+/g)) seen.set(word, (seen.get(word) ?? 0) + 1);
print("words", text.length, seen.size, text.replace(/a(\d)/g, "$1").length);

let sum = 0n;
function* count(n) { for (let i = 0; i < n; i++) yield i; }
for (const i of count(20000)) try { if (i % 4 == 0) throw i; } catch (e) { sum += BigInt(e) ** 5n; }
print("sum", sum, JSON.parse(JSON.stringify({ list: list.slice(0, 5000) })).list.length);
