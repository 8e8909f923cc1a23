// A slider and its number follow each other.
export function linkSliders(form) {
  for (const slider of form.querySelectorAll("[type=range]")) {
    const number = form.elements[slider.dataset.for];
    const follow = () => Number(number.value) && (slider.value = number.value);
    slider.addEventListener("input", () => (number.value = slider.value));
    number.addEventListener("input", follow);
    follow();
  }
}
