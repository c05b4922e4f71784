// Runs a script that is given as gzip and base64.
(async (packed) => {
  const w = (window.wardrop ??= {});
  if (w.drawAll || w.unpacking) return;
  w.unpacking = true;
  try {
    const bytes = Uint8Array.from(atob(packed), (c) => c.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    new Function(await new Response(stream).text())();
  } finally {
    w.unpacking = false;
  }
})
