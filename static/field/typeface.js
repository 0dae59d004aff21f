// The form starts in the system's typeface (form/frame.css), since decoding ours takes a fifth of its start.

/** All the weights at once, so that the page is laid out again only once. */
export async function turnToOurTypeface() {
  await Promise.allSettled([...document.fonts].map((face) => face.load()));
  document.body.classList.add("typeset");
}
