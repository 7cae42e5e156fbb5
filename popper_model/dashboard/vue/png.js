// How picture.vue saves itself as a PNG file.
const png = {
  // The canvas, with the title and the legend that the page writes above it.
  save() {
    const { canvas, holder } = this.$refs, { title, label, legend } = this.picture, style = getComputedStyle(holder);
    const sheet = document.createElement("canvas"), pen = sheet.getContext("2d"), scale = Math.max(2, window.devicePixelRatio);
    const width = Math.max(holder.clientWidth, 320) + 20, font = `12px ${style.fontFamily}`;
    let x = 10, y = 40;
    pen.font = font;
    const keys = legend.map((entry) => {
      const room = pen.measureText(entry.label).width + 30;
      if (x + room > width && x > 10) [x, y] = [10, y + 17];
      return { ...entry, x: (x += room) - room, y };
    });
    this.draw(scale);
    [sheet.width, sheet.height] = [width * scale, (y + 22 + holder.clientHeight) * scale];
    pen.scale(scale, scale);
    pen.fillStyle = this.$vuetify.theme.dark ? "#1e1e1e" : "#fff";
    pen.fillRect(0, 0, sheet.width, sheet.height);
    pen.drawImage(canvas, 10, y + 14, holder.clientWidth, holder.clientHeight);
    Object.assign(pen, { fillStyle: this.ink, font: `bold 14px ${style.fontFamily}`, textBaseline: "middle" });
    pen.fillText(title || label, 10, 18, width - 20);
    pen.font = font;
    keys.forEach((entry) => this.drawKey(pen, entry));
    Object.assign(document.createElement("a"), { href: sheet.toDataURL(), download: `${this.name}.png` }).click();
    this.draw();
  },

  drawKey(pen, { label, colour, shape, hollow, dash, alpha, x, y }) {
    const mark = new Path2D(this.outline(shape, x + 8, y, shape === "line" ? 8 : 5));
    pen.fillText(label, x + 19, y);
    pen.save();
    pen.fillStyle = pen.strokeStyle = colour === "ink" ? this.ink : colour;
    Object.assign(pen, { globalAlpha: alpha || 1, lineWidth: hollow ? 1.5 : 2.5 });
    pen.setLineDash(dash ? [4, 2] : []);
    if (hollow || shape === "line") pen.stroke(mark); else pen.fill(mark);
    pen.restore();
  },
};
