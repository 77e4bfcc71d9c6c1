//! Finds the heap words that can still be reached. Uses no recursion, and trusts nothing it reads.

use super::Value;
use super::frame::VALUE_WORDS;
use super::microcode::STYLE_STEP;
use super::pool::string_words;
use super::state::Ledger;
use crate::instruction::Type;

/// One bit for each heap word, counted from the top of MEM down.
pub(super) struct LiveWords {
    bits: Vec<u64>,
    top: i64,
    length: usize,
}

impl LiveWords {
    pub fn find(memory: &[i64], ledger: &Ledger) -> Self {
        let top = memory.len() as i64 - 1;
        let length = (top - ledger.registers.hp).clamp(0, top + 1) as usize;
        let mut live = Self { bits: vec![0; length.div_ceil(64) + 1], top, length };
        let mut pending = Vec::new();
        let constants = ledger.used_constants.iter().map(|number| i64::from(ledger.constants[*number as usize]));
        let fields = ledger.new_fields.iter().map(|triplet| Value::new(*triplet, Type::Field));
        let printed =
            ledger.output.as_chunks::<2>().0.iter().map(|&[word, code]| Value { word, code: code % STYLE_STEP });
        let roots = stack_values(memory, ledger)
            .chain(printed)
            .chain(constants.map(|string| Value::new(string, Type::String)))
            .chain(fields)
            .chain(ledger.set_aside.iter().copied());
        for root in roots {
            live.trace(memory, root, &mut pending);
            while let Some(value) = pending.pop() {
                live.trace(memory, value, &mut pending);
            }
        }
        live
    }

    /// The bit of `address`, if the heap has `size` words from there down.
    #[inline]
    fn index(&self, address: i64, size: usize) -> Option<usize> {
        let index = self.top.wrapping_sub(address) as usize;
        if index < self.length && size <= self.length - index { Some(index) } else { None }
    }

    #[inline]
    pub fn contains(&self, address: i64) -> bool {
        self.index(address, 1).is_some_and(|index| self.bits[index / 64] >> (index % 64) & 1 == 1)
    }

    /// Marks an object, and tells whether it is on the heap and was not marked before.
    #[inline]
    fn mark(&mut self, address: i64, size: usize) -> bool {
        let Some(mut index) = self.index(address, size) else { return false };
        if self.contains(address) {
            return false;
        }
        let end = index + size;
        while index < end {
            let span = (64 - index % 64).min(end - index);
            self.bits[index / 64] |= (u64::MAX >> (64 - span)) << (index % 64);
            index += span;
        }
        true
    }

    #[inline]
    fn trace(&mut self, memory: &[i64], value: Value, pending: &mut Vec<Value>) {
        let mut at = value.word;
        let content = |at: i64| Value { word: memory[at as usize], code: memory[at as usize - 1] };
        match value.type_of() {
            Some(Type::String) => {
                self.mark(at, string_words(memory, at).map_or(1, |words| words.len() + 1));
            }
            Some(Type::List | Type::Json) => {
                while self.mark(at, 3) {
                    let element = content(at);
                    at = memory[at as usize - 2];
                    if element.code >= Type::String.code() {
                        // The rest of the list waits, so that a long list does not put all its elements in the queue.
                        pending.extend([Value::new(at, Type::List), element]);
                        break;
                    }
                }
            }
            Some(Type::Field) if self.mark(at, 3) => {
                pending.extend([content(at), Value::new(memory[at as usize - 2], Type::String)])
            }
            Some(Type::Closure) if self.mark(at, 3) => pending.push(Value::new(memory[at as usize - 2], Type::List)),
            _ => {}
        }
    }

    pub fn count(&self) -> i64 {
        self.bits.iter().map(|bits| i64::from(bits.count_ones())).sum()
    }

    /// The first index from `from` on whose bit is `set`, or the heap's length.
    fn next(&self, from: usize, set: bool) -> usize {
        let flip = if set { 0 } else { u64::MAX };
        let (mut word, mut bits) = (from / 64, (self.bits[from / 64] ^ flip) & u64::MAX << (from % 64));
        while bits == 0 && word + 1 < self.bits.len() {
            word += 1;
            bits = self.bits[word] ^ flip;
        }
        (word * 64 + bits.trailing_zeros() as usize).min(self.length)
    }

    /// The runs of dead words, from the top of MEM down, each as its highest address and its length.
    pub fn gaps(&self) -> impl Iterator<Item = (i64, i64)> {
        let mut index = 0;
        std::iter::from_fn(move || {
            let start = self.next(index, false);
            if start == self.length {
                return None;
            }
            index = self.next(start, true);
            Some((self.top - start as i64, (index - start) as i64))
        })
    }
}

/// The values on the stack, top first. The `s e` of a list or json under construction counts as a list.
fn stack_values<'a>(memory: &'a [i64], ledger: &Ledger) -> impl Iterator<Item = Value> + use<'a> {
    let (mut frame, hp) = (ledger.registers.fp, ledger.registers.hp);
    let used = ledger.registers.sp.saturating_add(1).clamp(0, memory.len() as i64) as usize;
    memory[..used].as_chunks::<2>().0.iter().enumerate().rev().filter_map(move |(index, &[word, code])| {
        // At FP are the return address and the dynamic link, which are no value.
        if VALUE_WORDS * index as i64 == frame && frame > 0 {
            frame = code;
            return None;
        }
        // Once the heap has grown down to the lowest addresses, an `e` can look like a type code.
        let is_being_built = code > hp && (code > Type::Long.code() || last_cell(memory, word) == Some(code));
        Some(if is_being_built { Value::new(word, Type::List) } else { Value { word, code } })
    })
}

fn last_cell(memory: &[i64], first: i64) -> Option<i64> {
    let next = |cell: &i64| memory.get(cell.wrapping_sub(2) as usize).copied().filter(|next| *next != 0);
    std::iter::successors(Some(first), next).take(memory.len() / 3).last()
}
