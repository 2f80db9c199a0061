// A page that holds one of a family's own studies.
import { $ } from "./dom.js";
import { follow } from "./studies.js";

follow($("#study").dataset.path, $("#study"), $("#study-figure"));
