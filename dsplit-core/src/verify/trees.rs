//! Rooted trees, which index the order conditions.

/// A rooted tree, made by grafting one smaller tree onto the root of another.
#[derive(Clone, Copy, Debug)]
pub struct Tree {
    /// Its number of nodes.
    pub order: u32,
    /// The stock and the graft, as places in the [`Forest`]. `None` for the single node.
    pub parts: Option<(usize, usize)>,
    /// The density, gamma.
    pub density: u64,
    /// The order of its symmetry group, sigma.
    pub symmetry: u64,
    /// How many of the root's children equal the graft.
    repeats: u64,
}

/// Every rooted tree up to some order, each once, smallest first.
#[derive(Clone, Debug)]
pub struct Forest {
    trees: Vec<Tree>,
    /// `ends[p]` trees have at most `p` nodes.
    ends: Vec<usize>,
}

impl Forest {
    /// The trees of up to `order` nodes.
    pub fn new(order: u32) -> Self {
        let node = Tree { order: 1, parts: None, density: 1, symmetry: 1, repeats: 0 };
        let mut forest = Self { trees: vec![node], ends: vec![0, 1] };
        forest.grow(order);
        forest
    }

    /// Adds the trees of up to `order` nodes.
    pub fn grow(&mut self, order: u32) {
        for order in self.ends.len() as u32..=order {
            for graft in 0..self.trees.len() {
                let child = self.trees[graft];
                for stock in self.level(order - child.order) {
                    let root = self.trees[stock];
                    // Children are grafted in ascending order, so each tree arises once.
                    let repeats = match root.parts {
                        Some((_, last)) if last > graft => continue,
                        Some((_, last)) if last == graft => root.repeats + 1,
                        _ => 1,
                    };
                    let density =
                        root.density / u64::from(root.order) * child.density * u64::from(order);
                    let symmetry = root.symmetry * child.symmetry * repeats;
                    self.trees.push(Tree {
                        order,
                        parts: Some((stock, graft)),
                        density,
                        symmetry,
                        repeats,
                    });
                }
            }
            self.ends.push(self.trees.len());
        }
    }

    /// The places of the trees with `order` nodes.
    pub fn level(&self, order: u32) -> std::ops::Range<usize> {
        self.ends[order as usize - 1]..self.ends[order as usize]
    }

    /// All trees so far.
    pub fn trees(&self) -> &[Tree] {
        &self.trees
    }
}
