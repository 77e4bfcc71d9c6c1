/* Press 6 for HEAP, then s. insert
   copies one path of the tree: old
   and new share all the rest. */

insert(T,x) ->
  | T==[]: [x,[],[]]
  | x<T[0]:
      [T[0],insert(T[1],x),T[2]]
  | : [T[0],T[1],insert(T[2],x)];

old=[4,[2,[1,[],[]],[3,[],[]]],
       [6,[5,[],[]],[]]];
new=insert(old,7);
