// Tells a browser that is too old so. It is written in the JavaScript that such a browser still reads.
(function () {
  // A module whose one function takes a vector, which needs SIMD.
  var withSimd = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 1, 123, 0];
  // Firefox had `import()` in workers before `:has()`, and the others before these too.
  var isSupported =
    "MathMLElement" in window && "WebAssembly" in window && WebAssembly.validate(new Uint8Array(withSimd)) && CSS.supports("selector(:has(a))");
  if (!isSupported) document.documentElement.className = "too-old";
})();
