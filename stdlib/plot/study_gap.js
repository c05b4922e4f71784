// Draws a heatmap's gap in hatched grey, which is no colour of the scale.
(() => {
  const image = Object.assign(document.createElement("canvas"), { width: 8, height: 8 });
  const pen = image.getContext("2d");
  pen.fillStyle = "#d4d7dc";
  pen.fillRect(0, 0, 8, 8);
  pen.strokeStyle = "#6e7785";
  pen.stroke(new Path2D("M-1 9L9 -1M-1 1L1 -1M7 9L9 7"));
  const fill = { image, repeat: "repeat" };
  return (_, api) => {
    const [x, y] = api.coord([api.value(0), api.value(1)]);
    const [width, height] = api.size([1, 1]);
    return { type: "rect", shape: { x: x - width / 2, y: y - height / 2, width: width + 0.5, height: height + 0.5 }, style: { fill } };
  };
})()
