/* A json is a chain of fields. Press n and
   watch HEAP, or type  w stock["pens"]  and
   Enter, then press c. */

stock={"pens":3,"ink":1};
stock["pads"]=5;
stock["pens"]-=1;
stock["ink"]=#null;
^stock;
