/* Reads what `session.cl` wrote. */
x=<<("plain.json"); ^x;
x=<<("indented.json"); ^x;
x=<<("lines.json"); ^x;
x=<<("string.json"); ^[x];
x=<<("odd.txt"); ^x;
x=<<("null.json"); ^[x];
