/* The functions that the tests of `growth` measure. */
range(a,b): a>b? []: [a|range(a+1,b)];
noise(n): n==0? []: [_rand()|noise(n-1)];
first(L): L[.];
size(L): L==[]? 0: 1+size(L[>]);
map(L,f/1): L==[]? []: [f(L[.])|map(L[>],f)];
slowRev(L): L==[]? []: slowRev(L[>])+[L[.]];
quickRev(L,R): L==[]? R: quickRev(L[>],[L[.]|R]);
withEach(x,S): S==[]? []: [S[.],[x|S[.]]|withEach(x,S[>])];
subsets(L): L==[]? [[]]: withEach(L[.],subsets(L[>]));

merge(A,B): A==[]? B: B==[]? A: A[.]<=B[.]? [A[.]|merge(A[>],B)]: [B[.]|merge(A,B[>])];
mergeSort(L): _len(L)<=1? L: merge(mergeSort(L[:_len(L)//2]), mergeSort(L[_len(L)//2:]));
insert(x,L): L==[] || x<=L[.]? [x|L]: [L[.]|insert(x,L[>])];
insertionSort(L): L==[]? []: insert(L[.],insertionSort(L[>]));
part(L,p,low): L==[]? []: (L[.]<p)==low? [L[.]|part(L[>],p,low)]: part(L[>],p,low);
quickSort(L): L==[]? []: quickSort(part(L[>],L[.],true))+[L[.]|quickSort(part(L[>],L[.],false))];

search(a,b,x): a>b? -1: x==(a+b)//2? x: x<(a+b)//2? search(a,(a+b)//2-1,x): search((a+b)//2+1,b,x);
square(x): x*x;
power(x,n): n==0? 1: n%2==0? square(power(x,n//2)): x*power(x,n-1);
digits(n): n<10? 1: 1+digits(n//10);
gcd(a,b): b==0? a: gcd(b,a%b);
fib(n): n<2? n: fib(n-1)+fib(n-2);
hanoi(n): n==0? 0: hanoi(n-1)+1+hanoi(n-1);
count(i): i==0? 0: 1+count(i-1);
pairs(i,n): i==0? 0: count(n)+pairs(i-1,n);
triples(i,n): i==0? 0: pairs(n,n)+triples(i-1,n);

quads(i,n): i==0? 0: triples(n,n)+quads(i-1,n);
root(n,r): r*r>n? r-1: root(n,r+1);
rootTimes(i,n): i==0? 0: root(n,1)+rootTimes(i-1,n);
isPrime(n,d): d*d>n || n%d!=0 && isPrime(n,d+1);
collatz(n): n==1? 0: 1+collatz(n%2==0? n/2: 3*n+1);
choose(i,n): n==0? 1: i==0? 0: choose(n-1,n-1)+choose(i-1,n);
arrangements(n): choose(n,n);

down(n): n==0? 0: down(n-2);
G: items;
G.items=[];
grow*(n): <G*> {! items=[n|items] !} size(items);
