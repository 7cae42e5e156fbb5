// The other end of `difference` in frames.py.
function patched(old, patch) {
  if (Array.isArray(patch)) return Object.freeze(patch[0]);
  const copy = Array.isArray(old) ? old.slice() : { ...old };
  for (const key in patch) copy[key] = patched(old[key], patch[key]);
  return Object.freeze(copy);
}
