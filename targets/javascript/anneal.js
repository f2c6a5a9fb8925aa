// Simulated annealing for a travelling salesman, whose knobs aosconf sets through lines.
// An instance such as 30-1 stands for 30 random cities, the first such map.
const fs = require("fs");

// writeSync needs no flush. A reply is one line, and nothing follows it until the next request.
const tell = (...words) => fs.writeSync(1, `aosconf ${words.join(" ")}\n`);
const buffer = Buffer.alloc(4096);
function propose() {
  tell("propose");
  let reply = "";
  while (!reply.endsWith("\n")) {
    const size = fs.readSync(0, buffer);
    if (size === 0) throw new Error("no reply: start this program with aosconf");
    reply += buffer.toString("utf8", 0, size);
  }
  return reply.trim().split(" ");
}

// Math.random takes no seed, so this is the Park-Miller generator.
function generator(seed) {
  let state = (seed % 2147483646) + 1;
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  next(), next(); // the first numbers of a small seed are small
  return next;
}

const [seed, instance] = process.argv.slice(4);
const [size, map] = instance.split("-").map(Number);
const place = generator(1000 * size + map);
const random = generator(Number(seed));

const length = (tour) =>
  tour.reduce((sum, [x, y], i) => sum + Math.hypot(x - tour.at(i - 1)[0], y - tour.at(i - 1)[1]), 0);

const moves = {
  swap: (tour, i, j) => ([tour[i], tour[j]] = [tour[j], tour[i]]),
  insert: (tour, i, j) => tour.splice(j, 0, ...tour.splice(i, 1)),
  reverse: (tour, i, j) => {
    for (let a = Math.min(i, j), b = Math.max(i, j); a < b; ) moves.swap(tour, a++, b--);
  },
};

let tour = Array.from({ length: size }, () => [place(), place()]);
let cost = length(tour);
tell("count", cost);
for (let reply = propose(); reply[0] !== "done"; reply = propose()) {
  const [move, heat] = reply;
  const child = [...tour];
  moves[move](child, Math.floor(random() * size), Math.floor(random() * size));
  const childCost = length(child);
  tell("observe", cost, childCost);
  if (random() < Math.exp((cost - childCost) / Number(heat))) [tour, cost] = [child, childCost];
}
