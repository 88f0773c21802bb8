//! Texts that are carried along, and count for nothing.

use std::sync::Arc;

/// Each key once, in the order in which they were given. Clones share them.
#[derive(Clone, Debug, Default, Eq)]
pub(crate) struct Info(Option<Arc<[(String, String)]>>);

/// The order does not count.
impl PartialEq for Info {
    fn eq(&self, other: &Self) -> bool {
        fn sorted(info: &Info) -> std::collections::BTreeSet<(&str, &str)> {
            info.iter().collect()
        }
        self.0 == other.0 || sorted(self) == sorted(other)
    }
}

impl Info {
    /// A later text replaces that of the same key, and an empty one removes it.
    pub(crate) fn with(
        &self,
        more: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        let own = self.iter().map(|(key, text)| (key.to_owned(), text.to_owned()));
        let (mut all, mut places) = (Vec::new(), std::collections::HashMap::new());
        for (key, text) in own.chain(more.into_iter().map(|(key, text)| (key.into(), text.into())))
        {
            let place = *places.entry(key.clone()).or_insert(all.len());
            all.resize(places.len(), Default::default());
            all[place] = (key, text);
        }
        all.retain(|(_, text)| !text.is_empty());
        Self((!all.is_empty()).then(|| all.into()))
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &str)> + Clone {
        self.0.as_deref().unwrap_or_default().iter().map(|(key, text)| (&**key, &**text))
    }
}
