// A leaf's notation, such as "2x12.5 gypsum + 15 osb", edited as a row for each layer.
const LAYER = /^(?:(\d+)x)?([\d.,]+) (?!mm|cm|in)([^\d\s].*)$/;
const USUAL_MM = 12.5;

export function editLayers(field) {
  const [notation, list, add, template] = ["input", "ol", ".add", "template"].map((selector) =>
    field.querySelector(selector),
  );
  const layers = notation.value ? notation.value.split("+").map((text) => text.trim().match(LAYER)) : [];
  if (layers.includes(null)) {
    add.hidden = true; // written in some other way, so it is edited as text
    return;
  }
  const controls = (row) => row.querySelectorAll("input, select");

  function write() {
    const texts = [...list.children].map((row) => {
      const [sheets, size, material] = [...controls(row)].map((control) => control.value.trim());
      return `${["", "1"].includes(sheets) ? "" : `${sheets}x`}${size} ${material}`;
    });
    notation.value = texts.join(" + ");
    notation.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function addRow(count, thickness, name) {
    const row = template.content.firstElementChild.cloneNode(true);
    const [sheets, size, material] = controls(row);
    if (name && ![...material.options].some((option) => option.value === name)) {
      material.add(new Option(name), 0);
    }
    [sheets.value, size.value] = [count ?? 1, thickness];
    material.value = name ?? material.value;
    const kind = () => material.selectedOptions[0].parentElement.label;
    let lastKind = kind();
    material.addEventListener("input", () => {
      size.value = nearestSize(material, size.value);
      if (kind() !== lastKind) sheets.value = 1;
      lastKind = kind();
    });
    row.addEventListener("input", write);
    row.querySelector(".remove").addEventListener("click", () => {
      row.remove();
      add.focus();
      write();
    });
    list.append(row);
    return material;
  }

  notation.parentElement.hidden = true;
  for (const [, ...layer] of layers) addRow(...layer);
  add.addEventListener("click", () => {
    addRow(1, USUAL_MM).focus();
    write();
  });
}

// A board's thickness makes no sense for concrete, so a new material brings a size of its own.
function nearestSize(material, size) {
  const sizes = material.selectedOptions[0].dataset.sizes?.split(" ").map(Number) ?? [];
  const distance = (each) => Math.abs(each - (parseFloat(size) || USUAL_MM));
  return sizes.filter(Boolean).sort((a, b) => distance(a) - distance(b))[0] ?? size;
}
