// Draws the figures of a page, from the constants `shapes` and `palette`. It fills its own pixels, since WebGL is missing
// on many of the remote desktops on which reports are read.
"use strict";
const W = 1080, H = 760, PIXEL = 2;
const unpack = (text, Type) => new Type(Uint8Array.from(atob(text), c => c.charCodeAt(0)).buffer);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const mix = (a, s, b, t) => a.map((v, i) => s * v + t * b[i]);
for (const shape of shapes) {
  shape.points = unpack(shape.points, Float32Array);
  shape.items = unpack(shape.items, Uint32Array);
  shape.values = unpack(shape.values, Float32Array);
  shape.rgb = [1, 3, 5].map(i => parseInt(shape.colour.substr(i, 2), 16));
}
const ramp = Array.from({length: 256}, (_, i) => {
  const t = i / 255.01 * (palette.length - 1), k = Math.floor(t);
  return mix(palette[k], 1 + k - t, palette[k + 1], t - k);
});

function show(canvas) {
  const first = JSON.parse(canvas.dataset.view), context = canvas.getContext("2d");
  canvas.width = W;
  canvas.height = H;
  const image = context.createImageData(W, H), rgba = image.data, depth = new Float32Array(W * H);
  const [low, high] = first.range;
  let axes, centre, scale, isDue = false;

  const colourAt = value => ramp[Math.max(0, Math.min(255, Math.round(255 * (value - low) / (high - low)) || 0))];
  function paint(at, rgb, light) {
    for (let c = 0; c < 3; ++c) rgba[4 * at + c] = light * rgb[c];
  }
  // In pixels, with the third coordinate toward the reader.
  function project(points) {
    const out = new Float64Array(points.length);
    for (let i = 0; i < points.length; i += 3) {
      const p = [points[i] - centre[0], points[i + 1] - centre[1], points[i + 2] - centre[2]];
      out[i] = W / 2 + scale * dot(p, axes[0]);
      out[i + 1] = H / 2 - scale * dot(p, axes[1]);
      out[i + 2] = scale * dot(p, axes[2]);
    }
    return out;
  }
  function triangle(shape, p, a, b, c) {
    const x0 = p[3 * a], y0 = p[3 * a + 1], z0 = p[3 * a + 2];
    const ux = p[3 * b] - x0, uy = p[3 * b + 1] - y0, uz = p[3 * b + 2] - z0;
    const vx = p[3 * c] - x0, vy = p[3 * c + 1] - y0, vz = p[3 * c + 2] - z0, area = ux * vy - uy * vx;
    if (area == 0) return;
    const normal = [uy * vz - uz * vy, uz * vx - ux * vz, area], size = Math.sign(area) * Math.hypot(...normal), facing = area / size;
    const light = first.dim == 2 ? 1 : 0.72 + 0.3 * dot(normal, [-0.35, -0.5, 0.79]) / size, values = shape.values;
    const tint = shape.rgb.map(v => 1 - (1 - v / 255) * (0.22 - 0.15 * facing));
    const top = Math.max(0, Math.floor(y0 + Math.min(0, uy, vy))), bottom = Math.min(H - 1, y0 + Math.max(0, uy, vy));
    const left = Math.max(0, Math.floor(x0 + Math.min(0, ux, vx))), right = Math.min(W - 1, x0 + Math.max(0, ux, vx));
    for (let y = top; y <= bottom; ++y)
      for (let x = left; x <= right; ++x) {
        // Off the pixels' centres, so that no pixel on an edge is tinted twice.
        const dx = x + 0.013 - x0, dy = y + 0.007 - y0;
        const s = (dx * vy - dy * vx) / area, t = (ux * dy - uy * dx) / area, at = y * W + x, z = z0 + s * uz + t * vz;
        if (s < 0 || t < 0 || s + t > 1 || z < depth[at]) continue;
        if (shape.glass) {
          for (let k = 0; k < 3; ++k) rgba[4 * at + k] *= tint[k];
          continue;
        }
        depth[at] = z;
        paint(at, values.length ? colourAt(values[a] + s * (values[b] - values[a]) + t * (values[c] - values[a])) : shape.rgb, light);
      }
  }
  // Lines and dots lie a little before the surfaces that they are on.
  function line(shape, p, a, b) {
    const radius = shape.width * PIXEL / 2, values = shape.values, change = [0, 1, 2].map(k => p[3 * b + k] - p[3 * a + k]);
    let from = 0, to = 1;
    for (const [k, size] of [[0, W], [1, H]]) {
      const ends = [-radius, size + radius].map(edge => (edge - p[3 * a + k]) / (change[k] || 1e-9));
      from = Math.max(from, Math.min(...ends));
      to = Math.min(to, Math.max(...ends));
    }
    const step = 0.7 / Math.max(Math.abs(change[0]), Math.abs(change[1]), 0.5);
    for (let t = from; t <= to; t += step) {
      const x0 = p[3 * a] + t * change[0], y0 = p[3 * a + 1] + t * change[1], z = p[3 * a + 2] + t * change[2] + 4 * radius + 4;
      const rgb = values.length ? colourAt(values[a] + t * (values[b] - values[a])) : shape.rgb;
      for (let y = Math.max(0, Math.ceil(y0 - radius)); y < Math.min(H, y0 + radius); ++y)
        for (let x = Math.max(0, Math.ceil(x0 - radius)); x < Math.min(W, x0 + radius); ++x)
          if (z >= depth[y * W + x] && (radius < 2 || Math.hypot(x - x0, y - y0) <= radius)) paint(y * W + x, rgb, 1);
    }
  }
  function annotate() {
    context.font = "24px system-ui, sans-serif";
    context.textAlign = "center";
    context.lineWidth = 3;
    const stroke = (colour, x0, y0, x1, y1, text, x, y) => {
      context.strokeStyle = "#fff";
      context.strokeText(text, x, y);
      context.strokeStyle = context.fillStyle = colour;
      context.beginPath();
      context.moveTo(x0, y0);
      context.lineTo(x1, y1);
      context.stroke();
      context.fillText(text, x, y);
    };
    for (let d = 0; d < first.dim; ++d) {
      const x = axes[0][d], y = -axes[1][d];
      stroke(["#b3202c", "#0d6b3f", "#0b63a8"][d], 85, H - 85, 85 + 52 * x, H - 85 + 52 * y, "xyz"[d], 85 + 68 * x, H - 77 + 68 * y);
    }
    const taken = [];
    for (const [number, ...places] of first.labels) {
      const spot = places.map(project).find(([x, y, z]) => x > 0 && x < W && y > 0 && y < H &&
        z + 8 >= depth[Math.floor(y) * W + Math.floor(x)] && taken.every(([u, v]) => Math.abs(x - u) > 40 || Math.abs(y - v) > 22));
      if (!spot) continue;
      taken.push(spot);
      stroke("#0b63a8", 0, 0, 0, 0, number, spot[0], spot[1] + 8);
    }
    canvas.dataset.labelled = taken.length;
    const decade = 10 ** Math.floor(Math.log10(220 / scale)), length = decade * [5, 2, 1].find(n => n * decade * scale <= 220.001);
    stroke("#222", W - 30 - length * scale, H - 26, W - 30, H - 26, String(+length.toPrecision(2)), W - 30 - length * scale / 2, H - 36);
  }
  function draw() {
    isDue = false;
    rgba.fill(255);
    depth.fill(-Infinity);
    const turn = shape => shape.kind < 3 ? 2 : +shape.glass;
    for (const shape of first.shapes.map(i => shapes[i]).sort((a, b) => turn(a) - turn(b))) {
      const p = project(shape.points), items = shape.items;
      for (let i = 0; i < items.length; i += shape.kind)
        if (shape.kind == 3) triangle(shape, p, items[i], items[i + 1], items[i + 2]);
        else line(shape, p, items[i], items[i + shape.kind - 1]);
    }
    context.putImageData(image, 0, 0);
    annotate();
  }
  function redraw() {
    if (!isDue) requestAnimationFrame(draw);
    isDue = true;
  }
  function reset() {
    axes = first.axes.slice();
    centre = first.centre;
    scale = 0.86 * Math.min(W / first.extent[0], H / first.extent[1]);
    draw();
  }
  function rotate(i, angle) {
    const [c, s] = [Math.cos(angle), Math.sin(angle)];
    [axes[i], axes[2]] = [mix(axes[i], c, axes[2], s), mix(axes[2], c, axes[i], -s)];
  }
  const move = (dx, dy) => centre = mix(centre, 1, mix(axes[0], dx, axes[1], -dy), 1 / scale);
  const place = event => [event.offsetX * W / canvas.clientWidth, event.offsetY * H / canvas.clientHeight];

  let last = null;
  canvas.onpointerdown = event => {
    last = place(event);
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointerup = canvas.onpointercancel = () => last = null;
  canvas.onpointermove = event => {
    if (!last) return;
    const [dx, dy] = mix(place(event), 1, last, -1);
    last = place(event);
    if (first.dim == 2 || event.shiftKey || event.buttons > 1) move(-dx, -dy);
    else {
      rotate(0, dx / 250);
      rotate(1, -dy / 250);
    }
    redraw();
  };
  canvas.onwheel = event => {
    event.preventDefault();
    const [x, y] = mix(place(event), 1, [W, H], -0.5);
    move(x, y);
    scale *= event.deltaY < 0 ? 1.25 : 0.8;
    move(-x, -y);
    redraw();
  };
  canvas.oncontextmenu = event => event.preventDefault();
  canvas.ondblclick = reset;
  reset();
  canvas.dataset.drawn = rgba.filter(value => value < 255).length;
}
document.querySelectorAll("canvas").forEach(show);
