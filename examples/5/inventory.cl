/* A json is a chain of fields.
   Press 6 for HEAP, then s, and
   see them come, change and go. */

stock={"pens":3,"ink":1};
stock["pads"]=5;
stock["pens"]-=1;
stock["ink"]=#null;
^"in stock: " & stock;
