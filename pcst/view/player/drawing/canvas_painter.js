// The few shapes that pictures are made of, on a canvas. svg_painter.js draws the same as a file.

/**
 * @typedef {Pick<CanvasPainter,
 *   "lines" | "discs" | "arc" | "polygon" | "text" | "image" | "wash" | "layer" | "hairline">} Painter
 */

export class CanvasPainter {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.width = this.height = 0;
    this.density = 1;
    /** @type {Map<string, {painter: CanvasPainter, key: string, count: number}>} */
    this.layers = new Map();
  }

  /** One device pixel: lines this thin are drawn many times faster than any wider. */
  get hairline() {
    return 1 / this.density;
  }

  /**
   * Clear the canvas, at a size in CSS pixels.
   * @param {number} width
   * @param {number} height
   * @param {number} [density]
   */
  begin(width, height, density = Math.min(2, devicePixelRatio)) {
    if (width !== this.width || height !== this.height || density !== this.density) {
      Object.assign(this, { width, height, density });
      this.canvas.width = Math.max(1, Math.round(width * density));
      this.canvas.height = Math.max(1, Math.round(height * density));
    }
    this.context.setTransform(density, 0, 0, density, 0, 0);
    this.context.clearRect(0, 0, width, height);
  }

  /**
   * @param {number[]} points x1, y1, x2, y2 for each line
   * @param {string} colour
   * @param {number} width
   * @param {boolean} [dashed]
   */
  lines(points, colour, width, dashed = false) {
    const { context } = this;
    context.strokeStyle = colour;
    context.lineWidth = width;
    context.lineCap = width > 2.5 && !dashed ? "round" : "butt";
    context.setLineDash(dashed ? [2 * width + 1, width + 1] : []);
    // One long path of crossing lines is far slower to fill than the lines one by one.
    const batch = width * this.density <= 1 ? 2048 : 4;
    for (let from = 0; from < points.length; from += batch) {
      context.beginPath();
      for (let i = from; i < Math.min(points.length, from + batch); i += 4) {
        context.moveTo(points[i], points[i + 1]);
        context.lineTo(points[i + 2], points[i + 3]);
      }
      context.stroke();
    }
    context.setLineDash([]);
  }

  /**
   * @param {number[]} discs x, y, radius for each
   * @param {string} colour
   * @param {number} [opacity] of their union
   */
  discs(discs, colour, opacity = 1) {
    const { context } = this;
    context.fillStyle = colour;
    context.globalAlpha = opacity;
    context.beginPath();
    for (let i = 0; i < discs.length; i += 3) {
      const [x, y, radius] = [discs[i], discs[i + 1], discs[i + 2]];
      if (radius <= 0) continue;
      if (opacity < 1) {
        context.moveTo(x + radius, y);
        context.arc(x, y, radius, 0, 2 * Math.PI);
      } else if (radius < 2.2) {
        context.fillRect(x - 0.89 * radius, y - 0.89 * radius, 1.78 * radius, 1.78 * radius);
      } else {
        context.beginPath();
        context.arc(x, y, radius, 0, 2 * Math.PI);
        context.fill();
      }
    }
    if (opacity < 1) context.fill();
    context.globalAlpha = 1;
  }

  /**
   * A share of a ring, clockwise from the top.
   * @param {number} x
   * @param {number} y
   * @param {number} radius
   * @param {number} share
   * @param {string} colour
   * @param {number} width
   */
  arc(x, y, radius, share, colour, width) {
    const { context } = this;
    Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: "butt" });
    context.beginPath();
    context.arc(x, y, radius, -Math.PI / 2, (2 * share - 0.5) * Math.PI);
    context.stroke();
  }

  /**
   * @param {number[]} points x, y for each corner
   * @param {string} colour
   */
  polygon(points, colour) {
    const { context } = this;
    context.fillStyle = colour;
    context.beginPath();
    for (let i = 0; i < points.length; i += 2) context.lineTo(points[i], points[i + 1]);
    context.fill();
  }

  /**
   * @param {number} x
   * @param {number} y of the middle
   * @param {string} text
   * @param {{colour: string, size: number, halo?: string, align?: CanvasTextAlign}} style
   */
  text(x, y, text, { colour, size, halo, align = "center" }) {
    const { context } = this;
    context.font = `600 ${size}px system-ui, sans-serif`;
    Object.assign(context, { textAlign: align, textBaseline: "middle", fillStyle: colour });
    if (halo) {
      Object.assign(context, { strokeStyle: halo, lineWidth: 3, lineJoin: "round" });
      context.strokeText(text, x, y);
    }
    context.fillText(text, x, y);
  }

  /**
   * @param {HTMLCanvasElement} source
   * @param {number} x
   * @param {number} y
   * @param {number} width
   * @param {number} height
   */
  image(source, x, y, width, height) {
    this.context.imageSmoothingEnabled = width * this.density < source.width;
    this.context.drawImage(source, x, y, width, height);
  }

  /**
   * Cover all that is drawn so far.
   * @param {string} colour
   * @param {number} opacity
   */
  wash(colour, opacity) {
    Object.assign(this.context, { fillStyle: colour, globalAlpha: opacity });
    this.context.fillRect(0, 0, this.width, this.height);
    this.context.globalAlpha = 1;
  }

  /**
   * Draw items 0 to count - 1, each beneath those before it, and keep them while `key` stays.
   * @param {string} name
   * @param {string} key
   * @param {number} count
   * @param {(painter: Painter, item: number) => void} draw
   */
  layer(name, key, count, draw) {
    const layer = this.layers.get(name) ?? {
      painter: new CanvasPainter(document.createElement("canvas")),
      key: "",
      count: 0,
    };
    this.layers.set(name, layer);
    if (layer.key !== key || layer.count > count) {
      layer.painter.begin(this.width, this.height, this.density);
      Object.assign(layer, { key, count: 0 });
    }
    for (; layer.count < count; layer.count++) {
      layer.painter.context.globalCompositeOperation = layer.count
        ? "destination-over"
        : "source-over";
      draw(layer.painter, layer.count);
    }
    this.image(layer.painter.canvas, 0, 0, this.width, this.height);
  }
}
