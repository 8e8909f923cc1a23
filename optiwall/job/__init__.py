"""A whole job: many requirements, met by few types of wall."""
