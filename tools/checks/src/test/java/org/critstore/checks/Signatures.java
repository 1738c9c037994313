package org.critstore.checks;

import static java.util.stream.Collectors.joining;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.ExecutableType;
import javax.lang.model.type.IntersectionType;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.type.TypeVariable;
import javax.lang.model.type.WildcardType;

/** Spells types and members much as source does. The compiler's own spelling varies by JDK. */
final class Signatures {
  private static final Set<Modifier> NO_CONCERN_OF_CALLERS =
      EnumSet.of(
          Modifier.SYNCHRONIZED,
          Modifier.NATIVE,
          Modifier.STRICTFP,
          Modifier.TRANSIENT,
          Modifier.VOLATILE);

  private Signatures() {}

  static String ofDeclaration(TypeElement type) {
    // Whether an enum is final, abstract or sealed follows from the bodies of its constants.
    String modifiers = type.getKind() == ElementKind.ENUM ? "public " : modifiers(type);
    return modifiers
        + type.getKind().name().toLowerCase(Locale.ROOT)
        + typeParameters(((DeclaredType) type.asType()).getTypeArguments());
  }

  static String ofField(Element field, TypeMirror type) {
    return modifiers(field) + of(type) + " " + field.getSimpleName();
  }

  static String ofMethod(ExecutableElement method, ExecutableType type) {
    String generic = typeParameters(type.getTypeVariables());
    return modifiers(method)
        + (generic.isEmpty() ? "" : generic + " ")
        + (method.getKind() == ElementKind.CONSTRUCTOR ? "" : of(type.getReturnType()) + " ")
        + ofCall(method, type)
        + list(" throws ", type.getThrownTypes(), "");
  }

  static String ofCall(Element method, ExecutableType type) {
    String parameters = list("", type.getParameterTypes(), "");
    return method.getSimpleName()
        + "("
        + (((ExecutableElement) method).isVarArgs()
            ? parameters.replaceFirst("\\[]$", "...")
            : parameters)
        + ")";
  }

  /** With its annotations, such as Nullable, and without the package java.lang. */
  static String of(TypeMirror type) {
    String annotations =
        type.getAnnotationMirrors().stream()
            .map(mirror -> "@" + mirror.getAnnotationType().asElement().getSimpleName() + " ")
            .collect(joining());
    return switch (type.getKind()) {
      case ARRAY ->
          of(((ArrayType) type).getComponentType())
              + (annotations.isEmpty() ? "" : " " + annotations)
              + "[]";
      case DECLARED -> annotations + declared((DeclaredType) type);
      case TYPEVAR -> annotations + ((TypeVariable) type).asElement().getSimpleName();
      case WILDCARD -> annotations + wildcard((WildcardType) type);
      case INTERSECTION ->
          ((IntersectionType) type)
              .getBounds().stream().map(Signatures::of).collect(joining(" & "));
      default -> type.getKind().name().toLowerCase(Locale.ROOT);
    };
  }

  private static String declared(DeclaredType type) {
    String name = ((TypeElement) type.asElement()).getQualifiedName().toString();
    return name.replaceFirst("^java\\.lang\\.(?=[A-Z])", "")
        + list("<", type.getTypeArguments(), ">");
  }

  private static String wildcard(WildcardType type) {
    if (type.getSuperBound() != null) {
      return "? super " + of(type.getSuperBound());
    }
    return type.getExtendsBound() == null ? "?" : "? extends " + of(type.getExtendsBound());
  }

  private static String typeParameters(List<? extends TypeMirror> variables) {
    return variables.isEmpty()
        ? ""
        : variables.stream().map(Signatures::bounded).collect(joining(", ", "<", ">"));
  }

  private static String bounded(TypeMirror variable) {
    String bound = of(((TypeVariable) variable).getUpperBound());
    return of(variable) + (bound.equals("Object") ? "" : " extends " + bound);
  }

  private static String list(String before, List<? extends TypeMirror> types, String after) {
    return types.isEmpty()
        ? ""
        : types.stream().map(Signatures::of).collect(joining(", ", before, after));
  }

  private static String modifiers(Element element) {
    return element.getModifiers().stream()
        .filter(modifier -> !NO_CONCERN_OF_CALLERS.contains(modifier))
        .sorted()
        .map(modifier -> modifier + " ")
        .collect(joining());
  }
}
