//! A map whose copies share what they have in common, so that a subclass costs only what it adds.
//!
//! It is a digital search tree: each level branches on the next bits of the key. An insertion
//! copies the nodes on its path, and leaves the rest shared.

use std::rc::Rc;

const BRANCHES: u32 = 4;

/// Entries keep their positions, which are in the order of insertion.
#[derive(Clone)]
pub struct SharedMap<K, V> {
    root: Link<K, V>,
    len: usize,
}

type Link<K, V> = Option<Rc<Node<K, V>>>;

#[derive(Clone)]
struct Node<K, V> {
    key: K,
    position: u32,
    value: V,
    children: [Link<K, V>; BRANCHES as usize],
}

impl<K: Copy + Eq + Into<u32>, V: Copy> SharedMap<K, V> {
    pub fn new() -> Self {
        Self { root: None, len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The position and the value of `key`.
    #[inline]
    pub fn get(&self, key: K) -> Option<(usize, V)> {
        let (mut node, mut path): (_, u32) = (self.root.as_ref()?, key.into());
        while node.key != key {
            node = node.children[(path % BRANCHES) as usize].as_ref()?;
            path /= BRANCHES;
        }
        Some((node.position as usize, node.value))
    }

    pub fn contains(&self, key: K) -> bool {
        self.get(key).is_some()
    }

    pub fn insert(&mut self, key: K, value: V) {
        let (mut link, mut path): (_, u32) = (&mut self.root, key.into());
        while let Some(shared) = link {
            let node = Rc::make_mut(shared);
            if node.key == key {
                node.value = value;
                return;
            }
            link = &mut node.children[(path % BRANCHES) as usize];
            path /= BRANCHES;
        }
        *link = Some(Rc::new(Node {
            key,
            position: self.len as u32,
            value,
            children: Default::default(),
        }));
        self.len += 1;
    }

    /// What `part` makes of each entry, by position.
    pub fn ordered<T: Copy>(&self, part: impl Fn(K, V) -> T) -> Vec<T> {
        let Some(root) = &self.root else {
            return Vec::new();
        };
        let mut parts = vec![part(root.key, root.value); self.len];
        root.visit(&mut |node| parts[node.position as usize] = part(node.key, node.value));
        parts
    }

    /// The memory that it shares with no other map.
    pub fn own_bytes(&self) -> usize {
        /// The counts of an `Rc`, and the allocator's header.
        const OVERHEAD: usize = 32;
        own_nodes(&self.root) * (size_of::<Node<K, V>>() + OVERHEAD)
    }
}

impl<K, V> Node<K, V> {
    fn visit(&self, visitor: &mut impl FnMut(&Self)) {
        visitor(self);
        for child in self.children.iter().flatten() {
            child.visit(visitor);
        }
    }
}

fn own_nodes<K, V>(link: &Link<K, V>) -> usize {
    let own = link.as_ref().filter(|node| Rc::strong_count(node) == 1);
    own.map_or(0, |node| {
        1 + node.children.iter().map(own_nodes).sum::<usize>()
    })
}
