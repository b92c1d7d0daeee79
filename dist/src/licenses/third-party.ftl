Other people's software in this package
=======================================

The libraries in lib/ are unchanged. Each is listed with the licences that its
Maven metadata declares. Many also hold licence texts and notices, under
META-INF/ in the jar.
<#list dependencyMap as entry>
<#assign library = entry.getKey()>

${library.artifactId}-${library.version}.jar
  Library: ${library.groupId}:${library.artifactId}:${library.version}
<#list library.licenses as license>
  Licence: ${(license.name!license.url)?trim}<#if license.url?has_content> <${license.url?trim}></#if>
</#list>
<#if library.url?has_content>
  Home:    ${library.url}
</#if>
</#list>
