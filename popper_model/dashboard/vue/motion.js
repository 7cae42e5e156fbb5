// How the people of picture.vue glide from one step's places to the next.
const BASE_64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const LONGEST_MOVE = 700, SHORTEST_MOVE = 80; // milliseconds. In Play, a move lasts until the next step.
const REST = 4; // after a frame of a move, as a multiple of the time that the frame took

// The places that `moving_crowd` of marks.py has packed.
function unpackPlaces(letters) {
  const x = [], y = [];
  for (let at = 0; at < letters.length; at += 3) {
    const bits = [0, 1, 2].reduce((sum, n) => 64 * sum + BASE_64.indexOf(letters[at + n]), 0);
    x.push((2 * (bits >> 9)) / 511 - 1);
    y.push((2 * (bits & 511)) / 511 - 1);
  }
  return { x, y };
}

const motion = {
  // The next frame of a move. A slow machine rests between frames, and so has time for Play.
  redrawAfterRest() {
    const began = performance.now();
    clearTimeout(this.rest);
    this.rest = setTimeout(() => {
      this.rest = setTimeout(this.redraw, REST * (performance.now() - began));
    });
  },

  // People glide from where they are drawn now to their new places. Newcomers appear in theirs.
  startMove() {
    const crowd = this.picture.crowd, last = this.move, now = performance.now();
    if (!crowd?.places) return (this.move = null);
    if (crowd.places === last?.places) return;
    const to = unpackPlaces(crowd.places), isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const lastDots = new Map(last?.ids.map((id, dot) => [id, dot]));
    const from = crowd.ids.map((id, dot) => (id !== null && lastDots.has(id) ? this.moved(lastDots.get(id)) : [to.x[dot], to.y[dot]]));
    const length = !last || isStill ? 0 : Math.min(LONGEST_MOVE, Math.max(SHORTEST_MOVE, now - last.began));
    // When Play is quick, the last step would otherwise be over before it is seen.
    const isLeap = from.some(([x, y], dot) => Math.hypot(to.x[dot] - x, to.y[dot] - y) > 0.5);
    this.move = { places: crowd.places, ids: crowd.ids, from, to, began: now, length: length && isLeap ? LONGEST_MOVE : length, done: 0 };
  },

  moved(dot) {
    const { from, to, done } = this.move;
    return [to.x, to.y].map((ends, n) => from[dot][n] + done * (ends[dot] - from[dot][n]));
  },
};
