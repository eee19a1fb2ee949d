/** The inputs of one setting, as one value. */
export interface Control {
  read(): unknown;
  show(value: unknown): void;
}

/** The control for a group of radio buttons, or for one input of any other type. */
export function controlOf(inputs: HTMLInputElement[]): Control {
  const input = inputs[0] as HTMLInputElement;
  if (input.type === "radio") {
    return {
      read: () => inputs.find(({ checked }) => checked)?.value,
      show(value) {
        for (const radio of inputs) radio.checked = radio.value === value;
      },
    };
  }
  if (input.type === "checkbox") {
    return {
      read: () => input.checked,
      show(value) {
        input.checked = value === true;
      },
    };
  }
  const read = (): unknown => {
    if ("list" in input.dataset) return input.value.split(",").flatMap((item) => item.trim() || []);
    return Number.isNaN(input.valueAsNumber) ? input.value : input.valueAsNumber;
  };
  return {
    read,
    show(value) {
      // Text that already means the value stays, so that typing "a, " is not tidied to "a".
      if (JSON.stringify(read()) !== JSON.stringify(value)) input.value = [value].flat().join(", ");
    },
  };
}
