// Lines and dots, written straight into pixels. A canvas takes a second to stroke half a million
// edges, and at that density nobody sees that these are not smoothed.

export class Raster {
  /** @type {OffscreenCanvas | undefined} */
  static #sheet;

  /** @type {(width: number, height: number) => Raster} */
  static of = (width, height) => new Raster(new ImageData(Math.ceil(width), Math.ceil(height)));

  /** Only the opacity of each pixel is drawn; the colour is put on at the end. @param {ImageData} image */
  constructor(image) {
    this.image = image;
    this.data = image.data;
    this.width = image.width;
    this.height = image.height;
  }

  /** Adds `ink` to the opacity of each pixel on a line. @type {(x: number, y: number, toX: number, toY: number, ink: number) => void} */
  line(x, y, toX, toY, ink) {
    const { data, width, height } = this;
    const dx = toX - x;
    const dy = toY - y;
    const steps = Math.max(Math.abs(dx), Math.abs(dy), 1e-9);
    let first = 0;
    let last = steps;
    if (steps > 64) {
      // Only the part that can be on the screen is walked.
      const [from, size] =
        Math.abs(dx) > Math.abs(dy)
          ? [dx > 0 ? x : width - x, width]
          : [dy > 0 ? y : height - y, height];
      [first, last] = [Math.max(0, -from), Math.min(steps, size - from)];
    }
    for (let step = first; step < last; step++) {
      const atX = x + (dx * step) / steps;
      const atY = y + (dy * step) / steps;
      if (atX >= 0 && atY >= 0 && atX < width && atY < height) {
        data[4 * ((atY | 0) * width + (atX | 0)) + 3] += ink * Math.min(1, last - step);
      }
    }
  }

  /** @type {(x: number, y: number) => void} */
  dot(x, y) {
    if (x >= 0 && y >= 0 && x < this.width && y < this.height) {
      this.data[4 * ((y | 0) * this.width + (x | 0)) + 3] = 255;
    }
  }

  /** A canvas with the drawing in a colour or a pattern. It is good until the next call. @param {string | CanvasPattern} paint */
  painted(paint) {
    const sheet = (Raster.#sheet ??= new OffscreenCanvas(1, 1));
    [sheet.width, sheet.height] = [this.width, this.height];
    const context = /** @type {OffscreenCanvasRenderingContext2D} */ (sheet.getContext("2d"));
    context.putImageData(this.image, 0, 0);
    context.globalCompositeOperation = "source-in";
    context.fillStyle = paint;
    context.fillRect(0, 0, this.width, this.height);
    return sheet;
  }
}
