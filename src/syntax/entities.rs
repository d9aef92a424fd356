//! Entering and leaving entities, and loading the external ones that are allowed.

use std::sync::Arc;

use foldhash::HashSet;

use super::declaration::{Declares, XmlDeclaration};
use super::fault::Fault;
use super::frames::{EntityText, ExternalText, Frame};
use super::input::Input;
use super::window::illegal_character;
use crate::error::{DOMError, ErrorKind};
use crate::event::{Dtd, EntityDeclaration, ExternalId};
use crate::resource::{Access, ResourceRequest};

fn address_of(entity: &Arc<EntityDeclaration>) -> usize {
    Arc::as_ptr(entity).addr()
}

impl Input<'_> {
    /// The declaration of a general entity; `None` if it is undeclared and may be.
    pub(super) fn general_entity(
        &self,
        dtd: Option<&Dtd>,
        name: &str,
        offset: usize,
    ) -> Result<Option<Arc<EntityDeclaration>>, Fault> {
        let refuse = |error_type, message| Err(Fault::ill_formed(offset, error_type, message));
        match dtd.and_then(|dtd| dtd.entities.get(name)) {
            Some(entity) if entity.notation.is_some() => refuse(
                "invalid-reference",
                format!("the entity `{name}` is unparsed, so it cannot be referred to"),
            ),
            Some(entity) if self.standalone && entity.origin.is_external => refuse(
                "undeclared-entity",
                format!(
                    "the document says standalone=\"yes\", but the entity `{name}` is declared externally"
                ),
            ),
            Some(entity) => Ok(Some(Arc::clone(entity))),
            None if dtd.is_some_and(|dtd| dtd.tolerates_undeclared_entities(self.standalone)) => {
                Ok(None)
            }
            None => Err(undeclared_entity(name, offset)),
        }
    }

    /// Loads an external entity if that has not been tried, and tells whether it can be entered.
    pub(super) fn is_readable(
        &mut self,
        entity: &Arc<EntityDeclaration>,
        offset: usize,
    ) -> Result<bool, Fault> {
        if entity.replacement.is_none() && !self.entities.loaded.contains_key(&address_of(entity)) {
            let loaded = self.load(&entity.external_id, entity.base_uri.as_deref(), offset)?;
            self.entities.loaded.insert(address_of(entity), loaded);
        }
        Ok(entity.replacement.is_some() || self.external_text(entity).is_some())
    }

    /// What was loaded for an external entity.
    pub(crate) fn external_text(
        &self,
        entity: &Arc<EntityDeclaration>,
    ) -> Option<&Arc<ExternalText>> {
        self.entities.loaded.get(&address_of(entity))?.as_ref()
    }

    /// Goes on reading in a readable entity that is referred to at `offset`.
    pub(super) fn enter(
        &mut self,
        entity: &Arc<EntityDeclaration>,
        offset: usize,
        balanced_at: Option<usize>,
    ) -> Result<(), Fault> {
        if self.entities.active.contains(&address_of(entity)) {
            let message = format!("the entity `{}` refers to itself", entity.name);
            return Err(Fault::ill_formed(offset, "recursive-entity", message));
        } else if self.entities.frames.len() >= self.max_depth {
            return Err(self.too_deep("entities", offset));
        }
        let external = self.external_text(entity).cloned();
        let internal_len = entity.replacement.as_deref().map_or(0, str::len);
        self.charge(
            external.as_ref().map_or(internal_len, |text| text.resource.text().len()),
            offset,
        )?;
        self.push_frame(Some(entity), external.as_deref(), offset, balanced_at);
        Ok(())
    }

    /// Enters an entity from nowhere, without loading anything more; `false` if it is not at hand.
    pub(super) fn enter_out_of_context(&mut self, entity: &Arc<EntityDeclaration>) -> bool {
        let entities = &mut self.entities;
        while entities.frames.pop().is_some() {}
        entities.active = HashSet::default();
        self.access = Access::default();
        self.position = self.resources.document().text().len();
        let external = self.external_text(entity).cloned();
        let is_at_hand = entity.replacement.is_some() || external.is_some();
        if is_at_hand {
            self.push_frame(Some(entity), external.as_deref(), 0, Some(0));
        }
        is_at_hand
    }

    /// Goes on reading in the external subset; `false` if it stays unread.
    pub(super) fn enter_external_subset(
        &mut self,
        id: &ExternalId,
        offset: usize,
    ) -> Result<bool, Fault> {
        let base_uri = self.base_uri.clone();
        let Some(subset) = self.load(id, base_uri.as_deref(), offset)? else { return Ok(false) };
        self.push_frame(None, Some(&subset), offset, Some(0));
        Ok(true)
    }

    fn push_frame(
        &mut self,
        entity: Option<&Arc<EntityDeclaration>>,
        external: Option<&ExternalText>,
        offset: usize,
        balanced_at: Option<usize>,
    ) {
        let replacement =
            || entity.and_then(|entity| entity.replacement.clone()).unwrap_or_default();
        self.entities.entered += 1;
        let reference = self.place(offset..offset);
        let frame = Frame {
            text: external.map_or_else(
                || EntityText::Replacement(replacement()),
                |text| EntityText::Raw(Arc::clone(&text.resource)),
            ),
            entity: entity.cloned(),
            origin: external.map_or(reference.origin.through_internal_entity(), |text| text.origin),
            referred_at: reference.start,
            resume_at: self.position,
            base_uri: external.map_or_else(|| self.base_uri().cloned(), |text| text.uri.clone()),
            is_within_external: external.is_some() || self.is_within_external(),
            serial: self.entities.entered,
            balanced_at,
        };
        self.entities.active.extend(entity.map(address_of));
        self.entities.frames.push(frame);
        self.position = external.map_or(0, |text| text.declaration.len);
    }

    /// Returns to the text that referred to the innermost entity.
    pub(super) fn leave(&mut self) {
        if let Some(frame) = self.entities.frames.pop() {
            self.position = frame.resume_at;
            if let Some(entity) = &frame.entity {
                self.entities.active.remove(&address_of(entity));
            }
        }
    }

    pub(super) fn is_within_external(&self) -> bool {
        self.entities.frames.last().is_some_and(|frame| frame.is_within_external)
    }

    #[cold]
    pub(super) fn too_deep(&self, what: &str, offset: usize) -> Fault {
        let message = format!(
            "{what} are nested deeper than the limit of {}; raise `max-depth`",
            self.max_depth
        );
        Fault::at(offset, DOMError::limit(message))
    }

    fn load(
        &mut self,
        id: &ExternalId,
        base_uri: Option<&str>,
        offset: usize,
    ) -> Result<Option<Arc<ExternalText>>, Fault> {
        let system_id = id.system_id.as_deref().unwrap_or_default();
        let request = ResourceRequest::for_xml(id.public_id.as_deref(), system_id, base_uri);
        // A resource that cannot be read at all is reported where it is asked for.
        let locate = |error: DOMError| match error.location().line() {
            Some(_) => Fault::from(error),
            None => Fault::at(offset, error),
        };
        let Some(mut loaded) = self.access.load(&request).map_err(locate)? else { return Ok(None) };
        if let Some(error) = loaded.decoding_error {
            return Err(error.into());
        }
        loaded.resource.name = loaded.resource.name.or_else(|| id.system_id.clone());
        let resource = Arc::new(loaded.resource);
        let declaration = self.check_external(resource.text()).map_err(|fault| {
            let (error, offset) = fault.into_parts();
            error.at(resource.locate(offset.unwrap_or(0)))
        })?;
        let uri = loaded.uri.map(Arc::from);
        if uri.clone().is_none_or(|uri| self.entities.counted.insert(uri)) {
            self.other_input += resource.text().len() as u64;
        }
        let origin = self.resources.add(Arc::clone(&resource));
        Ok(Some(Arc::new(ExternalText {
            origin,
            resource,
            uri,
            encoding: loaded.encoding,
            declaration,
        })))
    }

    fn check_external(&self, text: &str) -> Result<XmlDeclaration, Fault> {
        let declaration = XmlDeclaration::read(text, Declares::Entity)?.unwrap_or_default();
        if declaration.version > Some(self.version) {
            let message = "an XML 1.0 document cannot use an XML 1.1 entity";
            return Err(Fault::at(
                0,
                DOMError::fatal(ErrorKind::NotWellFormed, "version-mismatch", message),
            ));
        }
        match self.version.find_illegal(text, 0) {
            Some((offset, character)) => {
                Err(Fault::at(offset, illegal_character(character, self.version)))
            }
            None => Ok(declaration),
        }
    }
}

#[cold]
pub(super) fn undeclared_entity(name: &str, offset: usize) -> Fault {
    let reference = format!("&{name};");
    let advice = match entities::ENTITIES.iter().find(|html| html.entity == reference) {
        Some(html) => {
            let numeric: String =
                html.characters.chars().map(|c| format!("&#{};", u32::from(c))).collect();
            format!(
                "it is HTML's, and XML predefines only five: write `{numeric}`, or declare it in a DTD"
            )
        }
        None => "declare it in a DTD, or write `&amp;` for an ampersand".to_owned(),
    };
    Fault::ill_formed(
        offset,
        "undeclared-entity",
        format!("the entity `{reference}` is not declared; {advice}"),
    )
}
