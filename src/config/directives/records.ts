import { FIELD_TYPES } from "../../model/records.js";
import { type Directive, directive } from "./directive.js";
import { fieldNamed, propertyNamed } from "./names.js";
import { content, parseChoice, refuse } from "./values.js";

export function recordFieldDirective(): Directive {
  const summary =
    "Declares a field of [records](library.md#records), which is searched as `name=word` and stored as a property. " +
    "A match in a field of weight 2 counts twice. It turns `StoreText` on.";
  return directive("RecordField", summary, {
    syntax: `name ${FIELD_TYPES.join("|")} [weight]`,
    count: [2, 3],
    apply([spelling, written, writtenWeight = "1"], { draft }) {
      const type = parseChoice(written, FIELD_TYPES);
      const weight = Number(writtenWeight);
      if (!(weight > 0 && Number.isFinite(weight))) refuse(`"${writtenWeight}" is not a number above 0`);
      const isString = type === "text" || type === "keywords";
      if (!isString && weight !== 1) refuse(`a ${type} has no weight, since bare words do not search it`);
      const name = spelling.toLowerCase();
      const property = propertyNamed(draft, name, isString ? "string" : type, type === "text");
      if (spelling !== name) property.spelling = spelling;
      // Facets and limits read the items of a list from its sort key, which must therefore be whole.
      if (type === "keywords") Object.assign(property, { list: true, ignoreCase: false, sortKeyLength: 0 });
      if (type !== "date") fieldNamed(draft, name);
      if (weight !== 1) fieldNamed(draft, name).weight = weight;
      content(draft).storeText = true;
    },
  });
}
