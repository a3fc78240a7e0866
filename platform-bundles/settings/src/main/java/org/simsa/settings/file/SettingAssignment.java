package org.simsa.settings.file;

/**
 * A value given for a key, not yet checked.
 *
 * @param source where it was given, for messages
 */
record SettingAssignment(String key, String value, String source) {}
