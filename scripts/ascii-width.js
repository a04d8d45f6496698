/**
 * Stands in for string-width in the bundle.
 * @param {string} text
 * @returns {number}
 */
export default function asciiWidth(text) {
  return text.length;
}
