/* A session whose `!save` and `>>` made the files beside it. */
half(n): /* Halves. */ n/2;
Bank: /* An account. */ balance, log;
Bank.balance=10; Bank.log=[];
pay*(n): <Bank*, left> {! left=balance-n !} {! balance=left !} {! log=[n|log] !} left;
map(L,f/1): L==[]? []: [f(L[.])|map(L[>],f)];
adder(n)/1: lambda x: x+n;
person={"name": "D'Angelo", "note": "bell\u0007 tab\t line\n \"quoted\" back\\slash è 😀", "marks": [28, 29.5, 1.0E-7], "honours": true, "tutor": null};
odd=['a', '\'', '"', '\n', int, list, _exp(1000), "it's\u0001"];
^pay(3); ^map([1,2],adder(5)); ^half(Bank.balance);
^person; ^odd;
!save "saved.cl";
^>>("plain.json") person;
^>>("indented.json") person %*;
^>>("lines.json") [person, person] %>;
^>>("string.json") "D'Angelo\u0001" %";
^>>("odd.txt") odd;
^>>("null.json") null;
